// A code block whose first line is a comment with a file name is a file of its page's project. Specs (*.panic.ts) and
// tests (*.test.ts) are run and must pass. Words after the language change that: `violated` expects a violation,
// `gaps` a pass with gaps, and the others are flags, as in "```ts violated --instrument ledger.ts". A later block of the same name replaces the file.
import { describe, expect, test } from 'vitest';
import { expectExit } from '../e2e/assertions.js';
import { manifestOf } from '../e2e/packed.js';
import { CHECKOUT, createProject, type Project } from '../e2e/project.js';
import { PAGES, tokensOf } from './pages.js';

interface Example {
  file: string;
  text: string;
  isViolated: boolean;
  hasGaps: boolean;
  flags: string[];
}

const RUNNABLE = /\.(panic|test)\.\w+$/;
const compilerOptions = { strict: true, skipLibCheck: true, module: 'nodenext', target: 'es2023', types: ['node'] };

function examplesOf(page: string): Example[] {
  return tokensOf(page, 'code').flatMap(({ text, lang = '' }) => {
    const file = /^\/\/ ([\w./-]+\.[cm]?[jt]s)\n/.exec(text)?.[1];
    const words = lang.split(/\s+/).slice(1);
    return file
      ? [
          {
            file,
            text,
            isViolated: words.includes('violated'),
            hasGaps: words.includes('gaps'),
            flags: words.filter((word) => word !== 'violated' && word !== 'gaps'),
          },
        ]
      : [];
  });
}

function packagesOf(examples: Example[]): string[] {
  const isImported = (name: string) => examples.some(({ text }) => new RegExp(`from '${name}['/]`).test(text));
  const names = Object.keys(manifestOf(CHECKOUT).devDependencies).filter(
    (name) => !['fast-check', 'vitest'].includes(name),
  );
  return names.filter((name) => isImported(name.replace('@types/', '')));
}

function run(project: Project, { file, text, flags }: Example) {
  if (file.includes('.panic.')) return project.panicCheck([file, '--seed', '1', ...flags]);
  if (text.includes("from 'node:test'")) return project.node(['--import', 'tsx', ...flags, '--test', file]);
  if (text.includes('panic-check/jest')) return project.jest([file, '--testTimeout=60000', ...flags]);
  return project.vitest([file, ...flags]);
}

const pages = PAGES.map((page) => ({ page, examples: examplesOf(page) })).filter(({ examples }) => examples.length > 0);

test('the README has an example that is run', () => {
  expect(examplesOf('README.md').map(({ file }) => file)).toContainEqual(expect.stringMatching(RUNNABLE));
});

describe.for(pages)('$page', ({ examples }) => {
  // The files as they stand after a block. Those that come only later are there as well, in their first form.
  const projectAt = (index: number) => {
    const written = [...examples.toReversed(), ...examples.slice(0, index + 1)].map(({ file, text }) => [file, text]);
    const files = { 'tsconfig.json': JSON.stringify({ compilerOptions }), ...Object.fromEntries(written) };
    const type = examples.some(({ text }) => text.includes('require(')) ? 'commonjs' : 'module';
    return createProject(files, { packages: packagesOf(examples), type });
  };

  for (const [index, example] of examples.entries()) {
    if (!RUNNABLE.test(example.file)) continue;
    test(`${example.file} ${example.isViolated ? 'reports a violation' : 'passes'}`, async () => {
      const outcome = await run(await projectAt(index), example);
      expectExit(outcome, example.isViolated ? 1 : 0);
      // A test runner exits with 1 for any error.
      if (example.isViolated) expect(outcome.output).toContain('1 violated');
      else expect(outcome.output.includes('with gaps'), outcome.output).toBe(example.hasGaps);
    });
  }

  test.runIf(examples.some(({ file }) => file.endsWith('ts')))('is well typed', async () => {
    for (const index of examples.keys()) {
      const next = examples[index + 1];
      const isNextNew = next && examples.findIndex(({ file }) => file === next.file) === index + 1;
      if (!isNextNew) expectExit(await (await projectAt(index)).tsc(), 0);
    }
  });
});
