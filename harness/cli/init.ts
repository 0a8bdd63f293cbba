import { lstatSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { count, printable, printableLines } from '../../reports/describe/printable.js';
import { shellWord } from '../../reports/describe/replay.js';
import { CheckError } from '../base/check-error.js';
import { searchOptions } from '../base/options.js';
import type { Status } from '../base/result.js';
import { skipSentences, specText } from '../draft/spec-text.js';
import { packageType } from '../loader/lone-spec.js';
import { findModule, type Module } from '../scan/module.js';
import { relativeSpecifier } from '../scan/spec-folder.js';
import { ensureWritable } from '../stored/write-file.js';
import type { ExportFlags } from './flags.js';
import { needFastCheck } from './peer.js';
import { scanUnderControl } from './scan-under-control.js';
import { print, type Terminal } from './terminal.js';

// The same code always gets the same spec.
const SEED = 1;

function usualPlace({ name, word, package: installed }: Module): string {
  if (installed) return `${name}.panic.ts`;
  return join(dirname(word), `${name}.panic.${/\.[cm]?tsx?$/.test(word) ? 'ts' : 'mjs'}`);
}

function refuseUnfit(file: string): void {
  if (!/\.(m?ts|m?js)$/.test(file))
    throw new CheckError(
      'usage',
      `A spec cannot be named ${file}. Give --out a name that ends in .panic.ts or .panic.mjs.`,
    );
  if (lstatSync(file, { throwIfNoEntry: false }))
    throw new CheckError('usage', `${file} exists, and init never overwrites a file. Give another name with --out.`);
  if (file.endsWith('.js') && packageType(resolve(dirname(file))) !== 'module')
    throw new CheckError('usage', `${file} would be CommonJS, and a spec is a module. Let its name end in .mjs.`);
  ensureWritable(file);
}

export async function init(word: string, flags: ExportFlags & { out?: string }, terminal: Terminal): Promise<Status> {
  const module = findModule(word);
  const file = flags.out ?? usualPlace(module);
  refuseUnfit(file);
  needFastCheck();
  const search = { options: searchOptions({ seed: SEED }), workers: 1 };
  const { checked, skipped } = await scanUnderControl({ modules: [module], exports: flags.export, search }, terminal);
  if (checked.some(({ result }) => result.error?.code === 'interrupted'))
    throw new CheckError('interrupted', 'Stopped, and no spec was written.');
  const reasons = skipSentences(skipped.map((each) => ({ name: each.export, reason: each.reason })));
  if (checked.length === 0)
    throw new CheckError('usage', [`${word} has nothing to check, so no spec was written.`, ...reasons].join('\n'));

  mkdirSync(dirname(file), { recursive: true });
  const folder = realpathSync(dirname(file));
  const drafts = checked.map(({ draft }) => draft);
  const specifier = module.package ? word : relativeSpecifier(folder, module.path).replace(/\.([cm]?)tsx?$/, '.$1js');
  const isCommonJs = file.endsWith('.ts') && packageType(folder) !== 'module';
  writeFileSync(file, specText(drafts, { specifier, isTypeScript: file.endsWith('ts'), isCommonJs }), { flag: 'wx' });

  const targets = drafts.flatMap(({ name, operations, skipped: methods }) => [
    `${name}: ${count(operations.length, 'operation')}`,
    ...skipSentences(methods).map((sentence) => `  ${sentence}`),
  ]);
  const next = `Wrote ${printable(file)}. Read it, since no guard protects a spec, and then run: npx panic-check ${shellWord(file)}`;
  await print(terminal, `${[...[...targets, ...reasons].flatMap(printableLines), next].join('\n')}\n`);
  return 'passed';
}
