import { existsSync, readFileSync } from 'node:fs';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { runCommand } from '../../../harness/cli/command.js';
import { replaySpecs } from '../../../harness/supervise/replay-specs.js';
import { runSpecs } from '../../../harness/supervise/run-specs.js';
import { accepted, errored, passed, reportOf, violated, violation } from '../../reports/samples.js';
import { workIn } from '../stored/folder.js';
import { fakeTerminal } from './fake-terminal.js';

// The worker processes are tested end to end. Here: what they are asked, and what becomes of their answer.
vi.mock('../../../harness/supervise/run-specs.js', () => ({ runSpecs: vi.fn() }));
vi.mock('../../../harness/supervise/replay-specs.js', () => ({ replaySpecs: vi.fn() }));

const SPEC = { 'a.panic.ts': '' };
const read = (file: string) => readFileSync(file, 'utf8');

async function run(line: string, terminal = fakeTerminal()) {
  const code = await runCommand(line.split(' ').filter(Boolean), terminal);
  return { code, ...terminal.written };
}

beforeEach(() => {
  vi.mocked(runSpecs).mockReset().mockResolvedValue([violated()]);
  vi.mocked(replaySpecs).mockReset().mockResolvedValue([violated()]);
});

describe('a check', () => {
  test('hands every flag to the workers', async () => {
    workIn(SPEC);
    await run(
      '--seed -3 --runs 5 --steps 6 --time 1.5s --timeout 200 --settle 0 --schedules pair,once --target a --target b ' +
        '--operation pop --operation pop --workers 2 --shard 2/3 --instrument x --sites all',
    );
    expect(vi.mocked(runSpecs).mock.calls[0]![0]).toEqual({
      files: ['a.panic.ts'],
      targets: ['a', 'b'],
      options: {
        seed: -3,
        runs: 5,
        steps: 6,
        time: 1500,
        timeout: 200,
        settle: 0,
        schedules: ['once', 'pair'],
        operations: ['pop'],
      },
      workers: 2,
      shard: { index: 2, count: 3 },
      instrument: { patterns: ['x'], sites: 'all' },
    });
  });

  test.for([
    [0, [passed()]],
    [1, [passed(), violated()]],
    [2, [violated(), errored()]],
    [2, []],
  ] as const)('exits with %i', async ([code, results]) => {
    workIn(SPEC);
    vi.mocked(runSpecs).mockResolvedValue([...results]);
    expect((await run('')).code).toBe(code);
  });

  test.for([
    ['--sed 1', 'Did you mean --seed?'],
    ['--seed 1e3', 'a whole number'],
    ['--runs 0', 'above 0'],
    ['--time 30', 'such as 30s or 30m'],
    ['--timeout soon', 'a duration'],
    ['--schedules once,twice', 'some of once, persistent, pair'],
    ['--workers 1000', 'at most 256'],
    ['--shard 0/2', 'I from 1 to N'],
    ['--shard 3/2', 'I from 1 to N'],
    ['--target=', 'not empty'],
    ['--sites all', 'no effect without --instrument'],
    ['--reporter xml', 'one of text, json'],
    ['--reporter json=', 'json or json=FILE'],
    ['--reporter json --reporter html', 'cannot share standard output'],
    ['--reporter json=a.panic.ts', 'already reads or writes a.panic.ts'],
    ['--reporter json=r --reporter html=./r', 'already reads or writes ./r'],
    ['--reporter json=b --baseline b --update-baseline', 'already reads or writes b'],
    ['--reporter json=a.panic.ts/r', 'Cannot write a.panic.ts/r'],
    ['--update-baseline', 'Add --baseline FILE'],
    ['--baseline gone.json', 'There is no baseline gone.json'],
    ['--seed 1 replay r.json', 'Flags go after "replay"'],
  ])('refuses %s before it searches', async ([line, message]) => {
    workIn(SPEC);
    expect(await run(line!)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message!) });
    expect(runSpecs).not.toHaveBeenCalled();
  });

  test('an error message cannot steer the terminal', async () => {
    workIn();
    expect((await run('\u001B[2Jx')).stderr).toContain('No file matches \\u001b[2Jx.');
  });

  test('still prints the text report when every reporter has a file', async () => {
    workIn(SPEC);
    const formats = ['text', 'json', 'junit', 'sarif', 'markdown', 'html'];
    const { stdout } = await run(formats.map((format) => `--reporter ${format}=out/${format}`).join(' '));
    expect(stdout).toBe(read('out/text'));
    expect(JSON.parse(read('out/json'))).toEqual({ ...reportOf(violated()), directory: '.' });
    expect(new Set(formats.map((format) => read(`out/${format}`))).size).toBe(formats.length);
  });

  test('the file "-" is standard output', async () => {
    workIn(SPEC);
    expect(JSON.parse((await run('--reporter json=-')).stdout)).toEqual({ ...reportOf(violated()), directory: '.' });
  });

  test('one output that fails does not cost the others', async () => {
    workIn(SPEC);
    const terminal = fakeTerminal();
    terminal.stdout.on('error', () => {})._write = (_chunk, _encoding, done) => done(new Error('it is full'));
    const { code, stderr } = await run('--reporter json=r.json --baseline b.json --update-baseline', terminal);
    expect([code, existsSync('r.json'), existsSync('b.json')]).toEqual([2, true, true]);
    expect(stderr).toContain('Cannot write to standard output: it is full.');
  });

  test('SARIF paths start from the root of the repository', async () => {
    workIn({ '.git/HEAD': '', 'packages/one/a.panic.ts': '' });
    process.chdir('packages/one');
    expect((await run('--reporter sarif')).stdout).toContain('"uri": "packages/one/specs/queue.panic.ts"');
  });

  test.for([
    ['', true],
    ['a.panic.ts', false],
    ['--target tinyqueue', false],
  ] as const)('with "%s", an update drops the entries of absent targets: %s', async ([line, drops]) => {
    const entry = { target: 'absent', operation: 'pop', kind: 'lost', site: 'hash' };
    workIn({ ...SPEC, 'b.json': JSON.stringify({ formatVersion: 1, accepted: [entry] }) });
    const { code, stderr } = await run(`${line} --baseline b.json --update-baseline`);
    expect([code, read('b.json').includes('absent')]).toEqual([0, !drops]);
    expect(stderr).toContain(`1 added, ${Number(drops)} dropped.`);
  });

  test('an update from one package keeps the entries of the others', async () => {
    const entry = { target: 'absent', operation: 'pop', kind: 'lost', site: 'hash' };
    workIn({ 'one/a.panic.ts': '', 'b.json': JSON.stringify({ formatVersion: 1, accepted: [entry] }) });
    process.chdir('one');
    expect((await run('--baseline ../b.json --update-baseline')).stderr).toContain('1 added, 0 dropped.');
  });
});

describe('replay', () => {
  const stored = (report: object) => workIn({ 'r.json': JSON.stringify(report) });

  test('runs the violated targets, instrumented as they were', async () => {
    stored({ ...reportOf(passed(), violated()), flags: ['--instrument', 'x', '--sites', 'all'] });
    expect((await run('replay r.json')).code).toBe(1);
    expect(replaySpecs).toHaveBeenCalledWith(
      [violated()],
      { patterns: ['x'], sites: 'all' },
      undefined,
      expect.anything(),
    );
  });

  test('leaves out the patterns that only other targets need', async () => {
    const flags = ['--instrument', 'x', '--instrument', 'y'];
    stored({ ...reportOf(violated(undefined, { flags: flags.slice(2) })), flags });
    await run('replay r.json');
    expect(vi.mocked(replaySpecs).mock.calls[0]![1]).toEqual({ patterns: ['y'], sites: 'foreign' });
  });

  test('what the baseline accepted stays accepted', async () => {
    stored(reportOf(accepted()));
    vi.mocked(replaySpecs).mockResolvedValue([violated([violation()], { target: 'known' })]);
    expect((await run('replay r.json')).code).toBe(0);
  });

  test.for([
    ['', reportOf(passed()), 'nothing to replay'],
    ['--target heap', reportOf(passed(), violated()), 'no violation of "heap", only of "tinyqueue"'],
    ['', reportOf(violated(undefined, { file: undefined })), 'await assertFixed('],
    ['', { ...reportOf(violated()), flags: ['--reporter', 'text=x'] }, 'only --instrument and its --sites belong'],
    ['--reporter json=r.json', reportOf(violated()), 'already reads or writes r.json'],
  ] as const)('refusal %#', async ([line, report, message]) => {
    stored(report);
    expect(await run(`replay r.json ${line}`)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
    expect(replaySpecs).not.toHaveBeenCalled();
  });
});

test('merge takes a folder of shards, and refuses one that is named twice', async () => {
  const shard = (index: number) => JSON.stringify({ ...reportOf(violated()), shard: { index, count: 2 } });
  workIn({ 'shards/a/r.json': shard(1), 'shards/b/r.json': shard(2) });
  expect(await run('merge shards')).toMatchObject({ code: 1, stdout: expect.stringContaining('2,468 faults') });
  expect(await run('merge shards shards/a/r.json')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('repeated'),
  });
});
