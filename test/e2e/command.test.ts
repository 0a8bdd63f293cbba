import { expect, test } from 'vitest';
import { expectExit, expectRefusal, reportIn, statusesIn } from './assertions.js';
import { manifestOf } from './packed.js';
import { CHECKOUT, createProject } from './project.js';
import { AS_JSON, counter, IMPORTS, QUICK, stackFiles, TINYQUEUE_SPEC, UNSAFE_ADD } from './specs.js';

test('explains how tinyqueue is corrupted, and the command that it prints finds the same again', async () => {
  const project = await createProject({ 'queue.panic.ts': TINYQUEUE_SPEC }, { packages: ['tinyqueue'], ownCopy: true });
  const found = await project.panicCheck(['--seed', '7', '--reporter', 'json=report.json']);
  expectExit(found, 1);
  expect(found.stderr).toBe('');
  expect(found.stdout).toMatch(/pop +strong +corrupt +[\d,]+/);
  expect(found.stdout).toMatch(/pop\(\) +← compare threw.*tinyqueue\/index\.js:\d+/);
  expect(found.stdout).toMatch(/before .*\n.*after /);
  const { violations } = project.readJson('report.json').targets[0];
  for (const { steps } of violations) expect(steps.length).toBeLessThanOrEqual(4);

  const [, command] = /replay:? +npx (.+)/.exec(found.stdout)!;
  expect(await project.run('sh', ['-c', command!])).toEqual(found);
});

test('a pass says how much was tested', async () => {
  const project = await createProject({ 'a.panic.js': `${IMPORTS}export default ${counter('counter')};` });
  const outcome = await project.panicCheck(QUICK);
  expectExit(outcome, 0);
  expect(outcome.stdout).toMatch(/[\d,]+ faults.*10 scenarios/);
});

test.for(['module', 'commonjs'] as const)('loads every kind of spec in a project of type %s', async (type) => {
  const esm = (name: string) => `${IMPORTS}export const named = ${counter(name)};`;
  const cjs = (name: string) =>
    `const fc = require('fast-check'); const { target } = require('panic-check'); module.exports = ${counter(name)};`;
  const files = {
    ...stackFiles(),
    'enum.panic.ts': `${esm('enum')} enum Colour { Red } class Box { constructor(private colour: Colour) {} }`,
    'deep folder/mts.panic.mts': `${esm('mts')} await Promise.resolve<number>(1);`,
    'ünï #1 100%.panic.mjs': esm('mjs'),
    'js.panic.js': (type === 'module' ? esm : cjs)('js'),
    'again.panic.mjs': "export { named } from './%C3%BCn%C3%AF%20%231%20100%25.panic.mjs';",
    'spec.cjs': cjs('cjs'),
  };
  const project = await createProject(files, { type });
  const outcome = await project.panicCheck(['.', 'spec.cjs', ...QUICK, ...AS_JSON]);
  const [passed, violated] = ['passed', 'violated'];
  expect(statusesIn(outcome)).toEqual({
    stack: violated,
    enum: passed,
    mts: passed,
    mjs: passed,
    js: passed,
    cjs: passed,
  });
  const { violations } = reportIn(outcome).targets.find(({ target }) => target === 'stack')!;
  expect(violations[0]!.stack[0]).toMatchObject({ file: 'stack.ts', line: 8 });
  expect(outcome.stderr).toBe('');
});

test('checks only the chosen target and operation', async () => {
  const project = await createProject({
    ...stackFiles(),
    'b.panic.js': `${IMPORTS}export default ${counter('b', UNSAFE_ADD)};`,
  });
  expect(
    statusesIn(await project.panicCheck(['--target', 'stack', '--operation', 'pop', ...QUICK, ...AS_JSON])),
  ).toEqual({
    stack: 'passed',
  });
});

test('what a subject logs does not spoil the JSON report, and a timer that it leaves does not hold up the exit', async () => {
  const logs = "console.log('by console'); process.stdout.write('by stream'); writeSync(1, 'by descriptor');";
  const project = await createProject({
    'a.panic.js': `${IMPORTS}import { writeSync } from 'node:fs';
      console.log('while loading');
      setInterval(() => {}, 1000);
      export default ${counter('noisy', `${logs} it.notify();`)};`,
  });
  const flags = ['--runs', '2', '--steps', '3', ...AS_JSON];
  expect((await project.panicCheck(flags)).stderr).not.toMatch(/by console|by stream/);
  const outcome = await project.panicCheck([...flags, '--verbose']);
  expect(statusesIn(outcome)).toEqual({ noisy: 'passed' });
  for (const log of ['while loading', 'by console', 'by stream', 'by descriptor'])
    expect(outcome.stderr).toContain(log);
});

test('a target that cannot be judged wins over a violation, and hides neither', async () => {
  const project = await createProject({
    'a.panic.js': `${IMPORTS}export const a = ${counter('pointless', '')}, b = ${counter('unsafe', UNSAFE_ADD)};`,
  });
  const outcome = await project.panicCheck(QUICK);
  expectRefusal(outcome, 'reached no fault point');
  expect(outcome.stdout).toContain('unsafe › add');
});

test('--help and --version', async () => {
  const project = await createProject();
  expect(await project.panicCheck(['--version'])).toMatchObject({
    code: 0,
    stdout: `${manifestOf(CHECKOUT).version}\n`,
  });
  expect(await project.panicCheck(['--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/--seed[^]*replay/),
  });
});

const sound = `${IMPORTS}export default ${counter('counter')};`;

test.for([
  ['no spec', {}, [], /No file under .* matches/],
  ['a missing file', {}, ['gone.panic.ts'], 'There is no file gone.panic.ts'],
  ['a bad flag', {}, ['--runs', 'many'], 'a whole number above 0'],
  ['a syntax error in TypeScript', { 'a.panic.ts': '\nconst a: = 1;' }, [], /a\.panic\.ts:2/],
  ['a syntax error in JavaScript', { 'a.panic.js': '\nconst = 1;' }, [], /a\.panic\.js.*line 2/],
  ['a missing import', { 'a.panic.ts': "import 'not-installed';" }, [], /a\.panic\.ts[^]*not-installed/],
  ['a spec that throws', { 'a.panic.js': "throw new Error('no database');" }, [], /a\.panic\.js[^]*no database/],
  ['a spec that exits with 0', { 'a.panic.js': 'process.exit(0);' }, [], 'a.panic.js'],
  ['a spec that never finishes loading', { 'a.panic.js': 'await new Promise(() => {});' }, [], 'a.panic.js'],
  ['no exported target', { 'a.panic.js': sound, 'b.panic.js': 'export const x = 1;' }, [], /b\.panic\.js.*target/],
  ['one name twice', { 'a.panic.js': sound, 'b.panic.js': sound }, [], '"counter"'],
  ['an unknown target', { 'a.panic.js': sound }, ['--target', 'count'], /"count"[^]*counter/],
  ['an unknown operation', { 'a.panic.js': sound }, ['--operation', 'sub'], /"sub"[^]*add/],
] as const)('refuses %s', async ([, files, args, message]) => {
  const project = await createProject(files);
  const outcome = await project.panicCheck([...args]);
  expectRefusal(outcome, message);
  expect(outcome.stdout).toBe('');
});

test('refuses to run without fast-check', async () => {
  const files = { 'a.panic.js': sound, 'node_modules/fast-check/package.json': '{ "exports": {} }' };
  const project = await createProject(files, { ownCopy: true });
  expectRefusal(await project.panicCheck(), 'npm install --save-dev fast-check');
});
