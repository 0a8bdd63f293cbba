import { expect, test } from 'vitest';
import { expectExit, expectRefusal } from './assertions.js';
import { createProject } from './project.js';
import { IMPORTS } from './specs.js';

// It keeps what it needs as it loads, as some libraries do.
const SPEC = `${IMPORTS}
  const [{ now }, { setTimeout: later }, { randomUUID }] = [Date, globalThis, await import('node:crypto')];
  export default target('stamps', () => []).operation('add', [], async (rows, faults) => {
    await new Promise((wake) => later(wake, 3_600_000));
    if (now() > Date.UTC(2040, 0)) rows.push({ id: randomUUID(), at: now(), uptime: performance.now() });
    faults.point('audit');
  });`;

test('workers agree on the time, and a replay starts at the stored date', async () => {
  const project = await createProject({ 'a.panic.js': SPEC });
  const flags = ['--seed', '1', '--runs', '30', '--now', '2041-02-03', '--reporter', 'json=report.json'];
  const alone = await project.panicCheck(flags);
  expectExit(alone, 1);
  expect(alone.stdout).toContain('--now 2041-02-03T00:00:00.000Z');
  expect(await project.panicCheck([...flags, '--workers', '2'])).toEqual(alone);
  expectExit(await project.panicCheck(['replay', 'report.json']), 1);
  expectExit(await project.panicCheck(['--runs', '3', '--now', '0']), 0);
  expectRefusal(await project.panicCheck(['--now', 'tomorrow']), 'a date such as');
});

test('shards that began at different times merge and replay', async () => {
  const both = SPEC.replace('2040', '2000');
  const project = await createProject({ 'a.panic.js': both });
  for (const index of [1, 2])
    await project.panicCheck(['--runs', '20', '--shard', `${index}/2`, '--reporter', `json=${index}.json`]);
  expectExit(await project.panicCheck(['merge', '1.json', '2.json', '--reporter', 'json=all.json']), 1);
  const report = project.readJson('all.json');
  const [first] = report.targets[0].violations;
  report.targets[0].violations.unshift({ ...first, replay: { ...first.replay, now: 0 } });
  project.write({ 'all.json': JSON.stringify(report) });
  const replayed = await project.panicCheck(['replay', 'all.json', '--reporter', 'json']);
  expect(JSON.parse(replayed.stdout).targets).toMatchObject([{ scenarios: 2, violations: [{ replay: first.replay }] }]);
});

test('under vitest, panic-check/register reaches a module that keeps setTimeout', async () => {
  const project = await createProject({
    'a.panic.js': SPEC,
    'a.test.js': `import { testExceptionSafety } from 'panic-check/vitest';
      import stamps from './a.panic.js';
      testExceptionSafety(stamps, { seed: 1, runs: 3, now: 0 });`,
    'vitest.config.js': `export default { test: { setupFiles: ['panic-check/register'] } };`,
  });
  expectExit(await project.vitest(), 0);
});
