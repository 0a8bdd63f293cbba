import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import type { Report, Result } from 'panic-check';
import { medians, table, timed, whole } from './measure.js';

const LONGEST_CHECK_SECONDS = 60;

// With extra certificates Node reads them all at every start, which has nothing to do with the command.
const { NODE_EXTRA_CA_CERTS: _certificates, ...inherited } = process.env;

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** After `timeout` the command gets SIGTERM, and reports what it has found so far. */
async function launch(spec: string, flags: string[], env: NodeJS.ProcessEnv, timeout?: number) {
  const args = [here('../../dist/harness/cli/main.js'), here(`specs/${spec}`), '--reporter', 'json', ...flags];
  const child = spawn(process.execPath, args, { env: { ...inherited, ...env }, timeout });
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { stdout, stderr, status: child.exitCode, isStopped: child.killed };
}

async function run(spec: string, flags: string[], env: NodeJS.ProcessEnv = {}): Promise<Result> {
  const { stdout, stderr, status } = await launch(spec, flags, env);
  if (status !== 0 && status !== 1) throw new Error(`The command could not judge ${spec}.\n${stderr}${stdout}`);
  return (JSON.parse(stdout) as Report).targets[0]!;
}

const seconds =
  (spec: string, ...flags: string[]) =>
  async (seed: number): Promise<number> =>
    (await timed(() => run(spec, ['--seed', String(seed), ...flags]))).seconds;

/** Loads `probe` into each process of the command, and adds up the numbers that they leave in a folder. */
async function probed<T>(
  probe: string,
  work: (env: NodeJS.ProcessEnv) => Promise<T>,
): Promise<{ value: T; total: number }> {
  const folder = mkdtempSync(join(tmpdir(), 'panic-check-bench-'));
  try {
    const value = await work({ PROBE_FOLDER: folder, NODE_OPTIONS: `--require ${JSON.stringify(here(probe))}` });
    const total = readdirSync(folder).reduce((sum, file) => sum + Number(readFileSync(join(folder, file), 'utf8')), 0);
    return { value, total };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The peaks of all the command's processes, added up, in megabytes. */
async function withMemory(flags: string[], label = flags.join(' ')): Promise<string[]> {
  const { value, total: kilobytes } = await probed('peak-memory.cjs', (env) =>
    run('heap.panic.mjs', ['--seed', '1', ...flags], env),
  );
  return [`\`${label}\``, whole(value.faults), `${whole(kilobytes / 1024)} MB`];
}

/** A default check of a package that waits on timers. One that is stopped or cannot judge still gets its row. */
async function withProcessorTime(name: string): Promise<string[]> {
  const { value: measured, seconds: wall } = await timed(() =>
    probed('processor-time.cjs', (env) =>
      launch(`${name}.panic.mjs`, ['--seed', '1'], env, 1000 * LONGEST_CHECK_SECONDS),
    ),
  );
  const { stdout, stderr, isStopped } = measured.value;
  if (!stdout) throw new Error(`The command wrote no report for ${name}.\n${stderr}`);
  const { faults, status, error } = (JSON.parse(stdout) as Report).targets[0]!;
  const processor = measured.total / 1e6;
  return [
    name,
    `${wall.toFixed(1)} s`,
    `${processor.toFixed(1)} s`,
    (wall / processor).toFixed(2),
    whole(faults),
    isStopped ? `stopped after ${LONGEST_CHECK_SECONDS} s` : (error?.code ?? status),
  ];
}

export async function startUp(): Promise<void> {
  const specs = ['trivial.panic.mjs', 'trivial.panic.ts', 'tinyqueue.panic.ts'];
  const loadFastCheck = (): unknown =>
    execFileSync(process.execPath, ['-e', "import('fast-check')"], { env: inherited });
  const times = await medians(9, [
    async () => (await timed(loadFastCheck)).seconds,
    ...specs.map((spec) => seconds(spec)),
  ]);
  table(
    'The whole command',
    ['spec', 'time', 'times that of loading fast-check'],
    ['none: Node loads fast-check', ...specs].map((spec, index) => [
      spec,
      `${times[index]!.toFixed(2)} s`,
      (times[index]! / times[0]!).toFixed(1),
    ]),
  );
}

export async function workers(): Promise<void> {
  const [one, two] = await medians(
    3,
    ['1', '2'].map((count) => seconds('heap.panic.mjs', '--runs', '10000', '--workers', count)),
  );
  table(
    'Workers, on 10,000 scenarios',
    ['one', 'two', 'ratio'],
    [[`${one!.toFixed(1)} s`, `${two!.toFixed(1)} s`, (one! / two!).toFixed(2)]],
  );
}

export async function length(): Promise<void> {
  const lengths = [50, 500, 1500];
  const times = await medians(
    3,
    lengths.map((steps) => seconds('heap.panic.mjs', '--steps', String(steps))),
  );
  const rows = lengths.map((steps, index) => [
    whole(steps),
    `${times[index]!.toFixed(1)} s`,
    (times[index]! / times[0]!).toFixed(1),
  ]);
  table('Length of scenarios, at 100 of them', ['`--steps`', 'time', 'times that of 50'], rows);
}

export async function waiting(): Promise<void> {
  const rows: string[][] = [];
  for (const name of ['p-throttle', 'tarn', 'atomically', 'p-retry', 'steno']) rows.push(await withProcessorTime(name));
  table(
    'Packages that wait, with their real delays',
    ['package', 'wall time', 'processor time', 'ratio', 'faults', 'status'],
    rows,
  );
}

export async function memory(): Promise<void> {
  const rows: string[][] = [];
  for (const runs of ['100', '1000', '10000']) rows.push(await withMemory(['--runs', runs]));
  table('Peak memory', ['flags', 'faults', 'all processes'], rows);
}

export async function soak(): Promise<void> {
  const corpus = mkdtempSync(join(tmpdir(), 'panic-check-corpus-'));
  try {
    const row = await withMemory(['--time', '5m', '--corpus', corpus], '--time 5m --corpus DIR');
    table('Peak memory of a long search', ['flags', 'faults', 'all processes'], [row]);
  } finally {
    rmSync(corpus, { recursive: true });
  }
}

export async function depth(): Promise<void> {
  const rows: string[][] = [];
  for (let seed = 1; seed <= 10; seed++) {
    const { operations, violations, faults } = await run('btree.panic.mjs', ['--seed', String(seed), '--time', '10s']);
    const lengths = violations.map(({ steps }) => steps.length);
    rows.push([
      String(seed),
      operations.set!.observed,
      lengths.length > 0 ? whole(Math.min(...lengths)) : 'none',
      whole(faults),
    ]);
  }
  table(
    'sorted-btree at its default node size, in 10 s',
    ['seed', 'grade of `set`', 'steps of the witness', 'faults'],
    rows,
  );
}
