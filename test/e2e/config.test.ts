import { expect, test } from 'vitest';
import { expectExit, expectRefusal, reportIn } from './assertions.js';
import { createProject } from './project.js';
import { AS_JSON, counter, IMPORTS, QUICK, stackFiles } from './specs.js';

const SPEC = `${IMPORTS} export const plain = ${counter('plain')}; export const own = ${counter('own')}.defaults({ runs: 2 });`;
const OPTIONS = "{ include: ['*.safety.mjs'], seed: 7, runs: 4, steps: 3, now: new Date(0), reporter: 'json' }";
const TYPED = `import { defineConfig } from 'panic-check'; console.log('noise'); export default defineConfig(${OPTIONS});`;

test.for([
  ['ts', 'module', TYPED],
  ['ts', 'commonjs', TYPED],
  ['mjs', 'commonjs', TYPED],
  ['js', 'commonjs', `module.exports = ${OPTIONS};`],
] as const)('a .%s config works in a project of type %s', async ([extension, type, config]) => {
  const project = await createProject({ [`panic-check.config.${extension}`]: config, 'a.safety.mjs': SPEC }, { type });
  const { targets } = reportIn(await project.panicCheck());
  expect(targets.find(({ target }) => target === 'plain')).toMatchObject({
    seed: 7,
    settings: { runs: 4, steps: 3, now: 0 },
  });
});

test("a target's defaults win over the config, and flags over both", async () => {
  const project = await createProject({ 'panic-check.config.js': TYPED, 'a.safety.mjs': SPEC });
  const runs = async (flags: string[]) =>
    Object.fromEntries(
      reportIn(await project.panicCheck(flags)).targets.map((each) => [each.target, each.settings.runs]),
    );
  expect(await runs([])).toEqual({ own: 2, plain: 4 });
  expect(await runs(['--runs', '3'])).toEqual({ own: 3, plain: 3 });
});

test('a pattern to instrument may go unused only if specs are left out', async () => {
  const config = (pattern: string) => ({ 'panic-check.config.json': JSON.stringify({ instrument: pattern }) });
  const project = await createProject({ ...stackFiles(), ...config('stack.ts'), 'a.panic.js': SPEC });
  expectExit(await project.panicCheck(['a.panic.js', ...QUICK]), 0);
  project.write(config('stak.ts'));
  expectRefusal(await project.panicCheck(QUICK), '"stak.ts" matches nothing');
});

test('merge takes the baseline of the config', async () => {
  const project = await createProject(stackFiles());
  project.write({ 'report.json': (await project.panicCheck([...QUICK, ...AS_JSON])).stdout });
  project.write({ 'panic-check.config.json': '{ "baseline": "known.json" }' });
  expectExit(await project.panicCheck(['merge', 'report.json', '--update-baseline']), 0);
  expect(project.readJson('known.json').accepted).toMatchObject([{ operation: 'push' }]);
});

test.for([
  ["throw new Error('oops');", /panic-check\.config\.js cannot be loaded.*oops/],
  ['const options = {};', 'exports nothing'],
  ['export default { seed: () => 1 };', '"seed" cannot be'],
  ['export default () => ({});', 'must give an object'],
  ['process.exit(0);', 'while it is being loaded'],
] as const)('the config %s is refused', async ([config, message]) => {
  expectRefusal(
    await (await createProject({ 'panic-check.config.js': config, 'a.panic.js': SPEC })).panicCheck(),
    message,
  );
});

test('defineConfig is typed, with a key for each flag', async () => {
  const project = await createProject();
  const flags = [...(await project.panicCheck(['--help'])).stdout.matchAll(/^ {2}--([a-z-]+)/gm)].map(
    ([, flag]) => flag!,
  );
  const keys = flags
    .filter((flag) => flag !== 'config')
    .map((flag) => flag.replace(/-(.)/g, (_, first) => first.toUpperCase()));
  project.write({
    'a.ts': `import { type Config, defineConfig } from 'panic-check';
      const keys: (keyof Config)[] = ${JSON.stringify(keys)};
      // @ts-expect-error
      defineConfig({ timeout: 'soon' });`,
  });
  expect(keys).toContain('updateBaseline');
  expectExit(await project.tsc(['--strict', '--skipLibCheck', '--module', 'nodenext', 'a.ts']), 0);
});
