import { describe, expect, test } from 'vitest';
import { expectExit } from './assertions.js';
import { createProject, type Project } from './project.js';
import { counter, IMPORTS, SAFE_PUSH, stack, stackFiles, UNSAFE_ADD } from './specs.js';

const TARGETS = `${IMPORTS}
  const later = (it, by, add) => new Promise((resolve) => setImmediate(resolve)).then(() => add(it, by));
  export const safe = ${counter('safe')};
  export const unsafe = ${counter('unsafe', UNSAFE_ADD)};
  export const pointless = ${counter('pointless', '')};
  export const safeAsync = ${counter('safe async', 'return later(it, by, () => { it.notify(); it.count += by; });')};
  export const unsafeAsync = ${counter('unsafe async', `return later(it, by, () => { ${UNSAFE_ADD} });`)};
  export const unsafePromise = ${counter('unsafe promise', `return Promise.resolve().then(() => { ${UNSAFE_ADD} });`)};
  export const floating = ${counter('floating', 'Promise.resolve().then(it.notify);')};
  export const looping = ${counter('looping', 'try { it.notify(); } catch { for (;;); }')};
  export const quick = { seed: 1, runs: 5, steps: 5 };`;

const PREAMBLE = `import { describe, expect, test, vi } from 'vitest';
  import { testExceptionSafety } from 'panic-check/vitest';
  import * as t from './targets.js';
  import stack from './stack.panic.js';`;

const SUITE = `${PREAMBLE}
  test('passes: a default check', async () => { await expect(t.safe).toBeExceptionSafe(); });
  test('passes: not', async () => { await expect(t.unsafe).not.toBeExceptionSafe(t.quick); });
  test('passes: an unhandled rejection', async () => { await expect(t.floating).not.toBeExceptionSafe(t.quick); });
  test('passes: a loop', async () => {
    await expect(t.looping).not.toBeExceptionSafe({ seed: 1, runs: 1, steps: 1, timeout: 100 });
  }, 60_000);
  test('fails: a violation', async () => { await expect(stack).toBeExceptionSafe(t.quick); });
  test('fails: not, on a pass', async () => { await expect(t.safe).not.toBeExceptionSafe(t.quick); });
  test('fails: not, on an error', async () => { await expect(t.pointless).not.toBeExceptionSafe(t.quick); });
  test('fails: no await', () => { expect(t.unsafeAsync).toBeExceptionSafe(t.quick).catch(() => {}); });
  test('fails: a timeout', async () => { await expect(t.safe).toBeExceptionSafe({ time: '1h' }); }, 200);
  describe.concurrent('concurrent', () => {
    test('passes: first', async ({ expect }) => { await expect(t.safeAsync).toBeExceptionSafe(t.quick); });
    test('fails: second', async ({ expect }) => { await expect(t.unsafeAsync).toBeExceptionSafe(t.quick); });
    test('passes: third', async () => { await expect(t.floating).not.toBeExceptionSafe(t.quick); });
    test('passes: fourth', async () => { await expect(t.safeAsync).toBeExceptionSafe(t.quick); });
  });
  test('passes: fake timers', async ({ onTestFinished }) => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    await expect(t.safe).toBeExceptionSafe({ time: 50 });
    await expect(t.unsafePromise).not.toBeExceptionSafe(t.quick);
    expect(vi.isFakeTimers()).toBe(true);
  });
  testExceptionSafety(stack, t.quick);`;

async function runTests(project: Project, flags: string[] = []) {
  const outcome = await project.vitest(['--reporter=default', '--reporter=json', '--outputFile=tests.json', ...flags]);
  const tests: { title: string; status: string; failureMessages: string[] }[] =
    project.readJson('tests.json').testResults[0].assertionResults;
  return {
    outcome,
    tests,
    failure: (title: string) => tests.find((each) => each.title === title)!.failureMessages.join('\n'),
  };
}

describe('vitest', () => {
  test.for(['forks', 'threads'])('gives each test its own verdict in the pool %s', async (pool) => {
    const project = await createProject({ ...stackFiles(), 'targets.js': TARGETS, 'a.test.js': SUITE });
    const { outcome, tests, failure } = await runTests(project, [`--pool=${pool}`, '--testTimeout=60000']);
    expect(tests, outcome.output).toHaveLength(16);
    const expected = (title: string) => (/^(fails:|push keeps)/.test(title) ? 'failed' : 'passed');
    expect(tests.filter(({ title, status }) => status !== expected(title))).toEqual([]);
    expect(outcome.output).not.toContain('Unhandled');
    for (const title of ['fails: a violation', 'push keeps its strong guarantee']) {
      expect(failure(title)).toMatch(/push\(0\) +← notify threw.*stack\.ts:8[^]*before[^]*after[^]*seed: 1/);
    }
    expect(failure('fails: not, on an error')).toContain('reached no fault point');
    expect(failure('fails: second')).toContain('unsafe async › add');
    expect(failure('fails: no await')).toContain('Put await before');
    expect(failure('fails: a timeout')).toContain('Give the test a longer timeout');
  });

  test("testExceptionSafety is not bound by the runner's timeout", async () => {
    const files = {
      ...stackFiles(),
      'targets.js': TARGETS,
      'a.test.js': `${PREAMBLE} testExceptionSafety(t.safe, { time: 300 });`,
    };
    const project = await createProject(files);
    const { outcome, tests } = await runTests(project, ['--testTimeout=20']);
    expectExit(outcome, 0);
    expect(tests).toMatchObject([{ title: 'add keeps its strong guarantee', status: 'passed' }]);
  });

  test('v8 coverage of a class with #private fields is that of a plain test', async () => {
    const unused = `${SAFE_PUSH}\n if (item === 'never') {\n this.#items = [];\n }`;
    const project = await createProject({
      ...stackFiles(),
      'stack.ts': `${stack(unused).replace(/\}\n$/, '  clear(): void {\n this.#items = [];\n }\n}\n')}`,
      'targets.js': TARGETS,
      'checked.test.js': `${PREAMBLE} testExceptionSafety(stack, t.quick);`,
      'plain.test.js': `import { test } from 'vitest'; import { Stack } from './stack.js';
        test('plain', () => { const stack = new Stack(() => {}); stack.push(1); stack.pop(); });`,
    });
    const coverage = async (file: string) => {
      const flags = ['--coverage', '--coverage.include=stack.ts', '--coverage.reporter=json-summary'];
      // Makes vitest 3 count functions as later versions do.
      flags.push('--coverage.experimentalAstAwareRemapping');
      expectExit(await project.vitest([file, ...flags]), 0);
      return project.readJson('coverage/coverage-summary.json').total;
    };
    const checked = await coverage('checked');
    expect(checked.functions).toMatchObject({ total: 4, covered: 3 });
    expect(checked).toEqual(await coverage('plain'));
  });

  test.for(['module', 'commonjs'])('the matcher is typed in a project of type %s', async (type) => {
    const project = await createProject({
      ...stackFiles(),
      'package.json': JSON.stringify({ type }),
      'a.test.ts': `import { expect } from 'vitest';
        import { testExceptionSafety } from 'panic-check/vitest';
        import stack from './stack.panic.js';
        const checking: Promise<void> = expect(stack).not.toBeExceptionSafe({ seed: 1, time: '5s' });
        testExceptionSafety(stack, { runs: 5 });
        // @ts-expect-error
        void expect(stack).toBeExceptionSafe({ sede: 1 });
        // @ts-expect-error
        testExceptionSafety({ name: 'stack' });`,
    });
    expectExit(await project.tsc(['--strict', '--skipLibCheck', '--module', 'nodenext', 'a.test.ts']), 0);
  });
});

test('assert works under node:test', async () => {
  const project = await createProject({
    'targets.js': TARGETS,
    'a.test.js': `import { rejects } from 'node:assert'; import { test } from 'node:test';
      import { assert } from 'panic-check'; import * as t from './targets.js';
      test('safe', () => assert(t.safeAsync, t.quick));
      test('unsafe', () => assert(t.unsafe, t.quick));
      test('floating', () => rejects(assert(t.floating, t.quick), /floating › add/));`,
  });
  const outcome = await project.node(['--test', '--test-reporter=tap', 'a.test.js']);
  expectExit(outcome, 1);
  expect(outcome.stdout.match(/^(not )?ok \d.*/gm)).toEqual(['ok 1 - safe', 'not ok 2 - unsafe', 'ok 3 - floating']);
  expect(outcome.stdout).toMatch(/add\(1\) +← notify threw/);
});
