import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { specText } from '../../../harness/draft/spec-text.js';
import { draftTarget } from '../../../harness/explore/draft-target.js';
import { exportsOf } from '../../../harness/explore/exports.js';
import { evaluate } from '../../../harness/explore/tryout.js';
import { linksOf } from '../../../harness/draft/target-text.js';
import { check } from '../../../harness/index.js';
import type { Draft } from '../../../harness/draft/draft.js';
import type { Module } from '../../../harness/scan/module.js';
import { workIn } from '../stored/folder.js';

async function draftIn(module: Module, namespace, name: string) {
  const { value, ...exported } = exportsOf(module, { ...namespace }).find((each) => each.name === name)!;
  const draft = await draftTarget({
    ...exported,
    exported: value as Function,
    barred: new Map(),
    isOverdue: () => false,
  });
  const targetOf = (revised: Draft) =>
    evaluate(
      linksOf(revised)
        .map(({ code }) => code)
        .join(''),
      revised,
      value,
    );
  return {
    draft,
    spec: specText([draft], { specifier: module.specifier, isTypeScript: true, isCommonJs: false }),
    check: (revised = draft) => check(targetOf(revised) as never, { seed: 1, runs: 10, steps: 20 }),
  };
}

/** As scan would draft an export of a package, but in this process and with no guard. */
export async function draftOfPackage(word: string, name: string) {
  const importer = fileURLToPath(import.meta.url);
  return draftIn({ word, name: word, path: '', url: '', specifier: word, importer }, await import(word), name);
}

export async function draftOfSource(file: string, source: string, name: string) {
  workIn();
  writeFileSync(file, source);
  const [path, specifier] = [resolve(file), `./${file.replace(/\.ts$/, '.js')}`];
  const url = pathToFileURL(path).href;
  return draftIn({ word: file, name: file, path, url, specifier, importer: path }, await import(path), name);
}
