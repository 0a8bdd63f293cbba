import { beforeEach, expect, test, vi } from 'vitest';
import { runCommand } from '../../../harness/cli/command.js';
import { runSpecs } from '../../../harness/supervise/run-specs.js';
import { passed } from '../../reports/samples.js';
import { workIn } from '../stored/folder.js';
import { fakeTerminal } from './fake-terminal.js';

vi.mock('../../../harness/supervise/run-specs.js', () => ({ runSpecs: vi.fn() }));

beforeEach(() => void vi.mocked(runSpecs).mockReset().mockResolvedValue([passed()]));

async function run(config: unknown, args: string[] = [], more = {}) {
  const text = typeof config === 'string' ? config : JSON.stringify(config);
  workIn({ 'panic-check.config.json': text, 'a.panic.ts': '', 'b.safety.ts': '', 'c.safety.ts': '', ...more });
  const terminal = fakeTerminal();
  const code = await runCommand(args, terminal);
  return { code, ...terminal.written, request: vi.mocked(runSpecs).mock.calls[0]?.[0] };
}

test('keys are read as their flags are', async () => {
  const config = { include: '*.safety.ts', seed: -3, time: '2s', runs: 4, schedules: ['pair', 'once'], strict: true };
  const { request, stdout } = await run({ ...config, target: 'a', workers: 2, instrument: ['x'], reporter: ['json'] });
  expect(request).toMatchObject({ files: ['b.safety.ts', 'c.safety.ts'], targets: ['a'], workers: 2 });
  expect(request!.instrument).toEqual({ patterns: ['x'], sites: 'foreign' });
  expect(request!.options).toEqual({ seed: -3, time: 2000 });
  expect(request!.fallbacks).toEqual({ runs: 4, schedules: ['once', 'pair'], strict: true });
  expect(JSON.parse(stdout).status).toBe('passed');
});

test('the command line wins', async () => {
  const config = { include: '*.safety.ts', seed: 1, time: '1h', reporter: 'json' };
  const { request, stdout } = await run(config, ['a.panic.ts', '--seed', '2', '--runs', '3', '--reporter', 'junit']);
  expect(request!.files).toEqual(['a.panic.ts']);
  expect(request!.options).toEqual({ seed: 2, runs: 3 });
  expect(stdout).toContain('<testsuites');
});

test('an exclusion alone narrows "include"', async () => {
  expect((await run({ include: '*.safety.ts' }, ['!b.*'])).request!.files).toEqual(['c.safety.ts']);
});

test('--config names another file', async () => {
  const { request } = await run({ seed: 1 }, ['--config', 'ci.json'], { 'ci.json': '\ufeff{ "seed": 2 }' });
  expect(request!.options.seed).toBe(2);
});

test.for([
  [{ reporters: ['json'] }, 'unknown key "reporters". Did you mean "reporter"?'],
  [{ 'regression-tests': true }, 'Did you mean "regressionTests"?'],
  [{ rnus: 1 }, 'Did you mean "runs"?'],
  [{ config: 'other.json' }, 'unknown key "config"'],
  [{ runs: 0 }, '"runs" cannot be 0. It must be a whole number above 0.'],
  [{ runs: [1, 2] }, 'It must be one value'],
  [{ clock: 'fake' }, 'virtual, real'],
  [{ strict: 'no' }, 'It must be true or false'],
  [{ include: null }, '"include" cannot be null'],
  [[], 'must give an object'],
  ['{ seed', 'cannot be read as JSON'],
  [{ watch: true, updateBaseline: true }, '--update-baseline is for a single run'],
] as const)('%j is refused', async ([config, message]) => {
  const { code, stderr, request } = await run(config);
  expect({ code, request }).toEqual({ code: 2, request: undefined });
  expect(stderr).toContain(message);
});

test('two config files are refused, and so is a missing one', async () => {
  expect((await run({}, [], { 'panic-check.config.js': '' })).stderr).toContain('Remove one');
  expect((await run({}, ['--config', 'gone.ts'])).stderr).toContain('There is no config file gone.ts');
});
