import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectExit, statusesIn } from './assertions.js';
import { createProject, type Project } from './project.js';
import { AS_JSON, counter, QUICK, UNSAFE_ADD } from './specs.js';

const REQUIRES = `const fc = require('fast-check'); const { assert, check, target } = require('panic-check');`;

// Each is made twice: sound, and then broken.
const PAIRS = `${REQUIRES}
  const fs = require('node:fs');
  const one = (create, run) => target('subject', create).operation('run', [fc.nat(9)], run);
  const sender = (faults) => ({ sent: 0, send: faults.wrap('send', async () => {}) });
  const file = (faults) => { const path = faults.directory() + '/file'; fs.writeFileSync(path, 'old'); return path; };
  class Hidden { #count = 0; add() { this.#count++; } }
  exports.pairs = {
    'a private field': (isBroken) => one(() => new Hidden(), (it, _, faults) => {
      if (isBroken) it.add();
      faults.point('late');
      if (!isBroken) it.add();
    }),
    'a stray rejection': (isBroken) => one(sender, async (it) => { if (isBroken) it.send(); else await it.send(); }),
    'a throw in a tick': (isBroken) => one(() => ({}), (_, __, faults) => new Promise((resolve, reject) => {
      process.nextTick(() => {
        if (isBroken) resolve();
        try { resolve(faults.point('tick')); } catch (error) { if (isBroken) throw error; reject(error); }
      });
    })),
    'an hour of back-off': (isBroken) => one(sender, async (it) => {
      const began = Date.now();
      it.sent++;
      try { await it.send(); } catch (error) {
        await new Promise((resolve) => setTimeout(resolve, 3_600_000));
        if (!isBroken && new Date() - began === 3_600_000) it.sent--;
        throw error;
      }
    }),
    'a timer that is left': (isBroken) => one(sender, async (it) => {
      const timer = setInterval(() => {}, 1000);
      try { await it.send(); clearInterval(timer); } finally { if (!isBroken) clearInterval(timer); }
    }),
    "a promise of Node's": (isBroken) => one(file, (path, value) => isBroken
      ? fs.promises.writeFile(path, 'new ' + value)
      : fs.promises.readFile(path, 'utf8')),
    'a listener on process': (isBroken) => one(() => ({}), (_, __, faults) => {
      const listener = () => {};
      process.on('exit', listener);
      try { faults.point('late'); process.off('exit', listener); } finally { if (!isBroken) process.off('exit', listener); }
    }),
    'a random id': (isBroken) => one(() => [], (ids, _, faults) => {
      if (!isBroken) faults.point('early');
      ids.push(Math.random(), require('node:crypto').randomUUID(), crypto.getRandomValues(new Uint8Array(4)), performance.now());
      if (isBroken) faults.point('late');
    }),
  };`;

const KINDS = {
  'a private field': 'changed',
  'a stray rejection': 'uncaught',
  'a throw in a tick': 'uncaught',
  'an hour of back-off': 'changed',
  'a timer that is left': 'leak',
  "a promise of Node's": 'changed',
  'a listener on process': 'leak',
  'a random id': 'changed',
};

const VERDICTS = `${REQUIRES} const { pairs } = require('./pairs.js');
  test.each(Object.entries(${JSON.stringify(KINDS)}))('%s', async (name, kind) => {
    const options = { seed: 1, runs: 3, steps: 3 };
    await assert(pairs[name](false), { ...options, strict: true });
    const { error, violations } = await check(pairs[name](true), options);
    expect(error).toBeUndefined();
    expect(violations.map((each) => each.kind)).toContain(kind);
  }, 60_000);`;

async function runTests(project: Project, flags: string[] = []) {
  const { output } = await project.jest(['--json', '--outputFile=tests.json', ...flags], {
    env: { TMPDIR: project.path('tmp') },
  });
  const tests: { title: string; status: string; failureMessages: string[] }[] = project
    .readJson('tests.json')
    .testResults.flatMap((file) => file.assertionResults);
  const failure = (title: string) => tests.find((each) => each.title === title)!.failureMessages.join('\n');
  return { output, failure, statuses: tests.map(({ title, status }) => [title, status]) };
}

const commonJs = (files: Record<string, string>) => createProject({ 'tmp/.keep': '', ...files }, { type: 'commonjs' });

test.for([
  ['by itself', []],
  ['with panic-check/register', ['--setupFiles=panic-check/register']],
  ['in jsdom', ['--env=jsdom']],
] as const)("faults are seen from inside Jest's sandbox, in one test file after another, %s", async ([, flags]) => {
  const project = await commonJs({ 'pairs.js': PAIRS, 'a.test.js': VERDICTS, 'b.test.js': VERDICTS });
  const { output, statuses } = await runTests(project, [...flags]);
  const passed = Object.keys(KINDS).map((title) => [title, 'passed']);
  expect(statuses, output).toEqual([...passed, ...passed]);
  expect(readdirSync(project.path('tmp')).filter((name) => name.startsWith('panic-check'))).toEqual([]);
});

test('the matcher and testExceptionSafety give each test its own verdict', async () => {
  const project = await commonJs({
    'a.test.js': `${REQUIRES} const { testExceptionSafety } = require('panic-check/jest');
      const safe = ${counter('safe')};
      const unsafe = ${counter('unsafe', UNSAFE_ADD)};
      const quick = { seed: 1, runs: 5, steps: 5 };
      test('passes', () => expect(safe).toBeExceptionSafe(quick));
      test('passes with not', () => expect(unsafe).not.toBeExceptionSafe(quick));
      test('fails', () => expect(unsafe).toBeExceptionSafe(quick));
      test('fails with not, on an error', () => expect(${counter('pointless', '')}).not.toBeExceptionSafe(quick));
      test('fails by a timeout', () => expect(safe).toBeExceptionSafe({ time: '1h' }), 200);
      test('fails without await', () => { expect(safe).toBeExceptionSafe({ time: '1h' }).catch(() => {}); });
      test('passes under fake timers', async () => {
        jest.useFakeTimers();
        await expect(${counter('later', 'return Promise.resolve().then(it.notify);')}).toBeExceptionSafe(quick);
        jest.useRealTimers();
      });
      testExceptionSafety(safe.operation('spoil', [], (it) => { it.count++; it.notify(); }).operation('idle', [], () => {}), { seed: 1, runs: 10, steps: 10 });`,
    'b.test.js': `${REQUIRES} require('panic-check/jest');
      test.concurrent.each([1, 30])('passes beside another, in %d runs', (runs) =>
        expect(${counter('safe', 'return Promise.resolve().then(it.notify);')}).toBeExceptionSafe({ seed: 1, runs, steps: 5 }));`,
  });
  const { output, statuses, failure } = await runTests(project, ['--testTimeout=60000']);
  expect(statuses, output).toHaveLength(12);
  const expected = (title: string) => (/^(fails|spoil)/.test(title) ? 'failed' : 'passed');
  expect(statuses, output).toEqual(statuses.map(([title]) => [title, expected(title!)]));
  expect(failure('fails')).toMatch(/add\(1\) +← notify threw.*a\.test\.js:\d/);
  expect(failure('fails with not, on an error')).toContain('reached no fault point');
  expect(failure('fails by a timeout')).toContain('Give the test a longer timeout');
  expect(failure('fails without await')).toContain('Put await before');
  expect(output).toMatch(/idle keeps its strong guarantee\n[^]*so this was not tested/);
});

test("it works in Jest's mode for ES modules", async () => {
  const project = await createProject({
    'a.test.js': `import * as fc from 'fast-check'; import { target } from 'panic-check'; import 'panic-check/jest';
      const quick = { seed: 1, runs: 3, steps: 3 };
      test('safe', () => expect(${counter('safe')}).toBeExceptionSafe(quick));
      test('floating', () => expect(${counter('floating', 'Promise.resolve().then(it.notify);')}).not.toBeExceptionSafe(quick));`,
  });
  const env = { NODE_OPTIONS: '--experimental-vm-modules' };
  expectExit(await project.jest(['--testTimeout=60000'], { env }), 0);
});

test('a request to instrument is refused', async () => {
  const project = await commonJs({ 'a.test.js': "require('panic-check/register'); test('nothing', () => {});" });
  const outcome = await project.jest([], { env: { PANIC_CHECK_INSTRUMENT: '.' } });
  expectExit(outcome, 1);
  expect(outcome.output).toContain('cannot instrument code under Jest');
});

test('require() gives the very modules that import does', async () => {
  const script = `for (const entry of ['', '/failpoint', '/reports', '/targets', '/targets/binary-heap']) {
    import('panic-check' + entry).then((imported) => console.log(imported === require('panic-check' + entry)));
  }`;
  const { output } = await (await commonJs({ 'a.js': script })).node(['a.js']);
  expect(output).toBe('true\n'.repeat(5));
});

test('a target from the CommonJS copy is checked by the command', async () => {
  const spec = `const fc = require('fast-check');
    const { target } = require('./node_modules/panic-check/dist/cjs/harness/index.js');
    module.exports = { safe: ${counter('safe')}, unsafe: ${counter('unsafe', UNSAFE_ADD)} };`;
  const outcome = await (await commonJs({ 'a.panic.js': spec })).panicCheck([...QUICK, ...AS_JSON]);
  expect(statusesIn(outcome)).toEqual({ safe: 'passed', unsafe: 'violated' });
});

test.for([
  ['@types/jest', '', ['--types', 'jest,node']],
  ['@jest/globals', "import { expect } from '@jest/globals';", ['--types', 'node']],
] as const)('the matcher is typed for %s, and a target fits both kinds of module', async ([, imports, flags]) => {
  const files = {
    'spec.cts': `import { target } from 'panic-check';
      export const list = target('list', (): number[] => []).operation('clear', [], (items) => items.splice(0));`,
    'a.cts': `${imports} import 'panic-check/jest'; import { list } from './spec.cjs';
      const checking: Promise<void> = expect(list).not.toBeExceptionSafe({ seed: 1 });
      // @ts-expect-error
      expect(list).toBeExceptionSafe({ sede: 1 });`,
    'b.mts': `import { check } from 'panic-check'; import { list } from './spec.cjs';
      await check(list);
      // @ts-expect-error
      await check({ name: 'list' });`,
  };
  const project = await createProject(files, { packages: ['@types/jest'] });
  expectExit(await project.tsc(['--strict', '--skipLibCheck', '--module', 'node16', ...flags, 'a.cts', 'b.mts']), 0);
});
