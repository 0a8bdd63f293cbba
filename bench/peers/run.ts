import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { median, table } from '../speed/measure.js';
import { isAsync } from './by-hand.js';
import { SUBJECTS } from './subjects/index.js';

const SEEDS = [1, 2, 3];
const BUDGETS = [1, 10, 60];
const LONGEST = Math.max(...BUDGETS);

interface Contender {
  name: string;
  command(subject: number, seed: number): string[];
  /** What it prints once it has found the bug. */
  sign: RegExp;
}

/** Each is built ahead, so that no contender's time includes a compiler. */
function contendersIn(folder: string): Contender[] {
  const built = (name: string, format: 'esm' | 'cjs'): string => {
    const outfile = join(folder, `${name}.${format === 'esm' ? 'mjs' : 'cjs'}`);
    const entryPoints = [fileURLToPath(new URL(`with-${name}.ts`, import.meta.url))];
    buildSync({
      entryPoints,
      outfile,
      format,
      bundle: true,
      platform: 'node',
      external: ['fast-check', 'panic-check'],
    });
    return outfile;
  };
  const [ours, byHand, fuzzed] = [built('panic-check', 'esm'), built('fast-check', 'esm'), built('jazzer', 'cjs')];
  const jazzer: Contender = {
    name: 'Jazzer.js',
    command(subject, seed) {
      const flags = ['--disableBugDetectors=.*', `--sync=${!isAsync(SUBJECTS[subject]!)}`];
      return ['jazzer', fuzzed, ...flags, '--', `-seed=${seed}`, '-max_len=12000', '-use_value_profile=1'];
    },
    sign: /Uncaught Exception/,
  };
  const hasJazzer = spawnSync('jazzer', ['--version']).status === 0;
  if (!hasJazzer) console.error('There is no working `jazzer` on the PATH. For its column, install @jazzer.js/core.');
  return [
    { name: 'panic-check', command: () => [process.execPath, ours], sign: /FOUND/ },
    { name: 'fast-check', command: () => [process.execPath, byHand], sign: /FOUND/ },
    ...(hasJazzer ? [jazzer] : []),
  ];
}

/** From the start of its process. Infinite if it found nothing in time. */
async function secondsToFind(contender: Contender, subject: number, seed: number): Promise<number> {
  const [command, ...args] = contender.command(subject, seed);
  const cwd = mkdtempSync(join(tmpdir(), 'peers-'));
  const { NODE_EXTRA_CA_CERTS: _certificates, ...inherited } = process.env;
  const env = { ...inherited, PEERS_SUBJECT: String(subject), PEERS_SEED: String(seed), TMPDIR: cwd };
  const started = performance.now();
  const child = spawn(command!, args, { cwd, env, timeout: 1000 * LONGEST, killSignal: 'SIGKILL' });
  let [output, seconds] = ['', Number.POSITIVE_INFINITY];
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk: Buffer) => {
      if (!contender.sign.test((output += chunk.toString()))) return;
      seconds = Math.min(seconds, (performance.now() - started) / 1000);
      child.kill('SIGKILL');
    });
  }
  await once(child, 'close');
  rmSync(cwd, { recursive: true });
  if (!child.killed) throw new Error(`${contender.name} ended early on ${SUBJECTS[subject]!.name}.\n${output}`);
  return seconds;
}

function cellOf(times: number[]): string {
  const missed = times.filter((time) => time > LONGEST).length;
  if (missed === times.length) return 'missed';
  const middle = median(times) > LONGEST ? `over ${LONGEST}` : median(times).toFixed(1);
  return `${middle} s${missed > 0 ? `, ${missed} missed` : ''}`;
}

export async function peers(): Promise<void> {
  // Inside the package, where "panic-check" resolves.
  const folder = mkdtempSync(fileURLToPath(new URL('../../.peers-', import.meta.url)));
  try {
    const contenders = contendersIn(folder);
    const times = SUBJECTS.map(() => contenders.map((): number[] => []));
    const queue = SEEDS.flatMap((seed) =>
      SUBJECTS.flatMap((_, subject) => contenders.map((_, place) => ({ seed, subject, place }))),
    ).values();
    const work = async (): Promise<void> => {
      for (const { seed, subject, place } of queue)
        times[subject]![place]!.push(await secondsToFind(contenders[place]!, subject, seed));
    };
    await Promise.all(Array.from({ length: availableParallelism() }, work));

    const names = contenders.map(({ name }) => name);
    const foundIn = (budget: number, place: number): string =>
      (times.flatMap((row) => row[place]!).filter((time) => time <= budget).length / SEEDS.length).toFixed(1);
    table(
      `Bugs found, of ${SUBJECTS.length}`,
      ['within', ...names],
      BUDGETS.map((budget) => [`${budget} s`, ...names.map((_, place) => foundIn(budget, place))]),
    );
    table(
      'Time to find each',
      ['kind', 'subject', ...names],
      SUBJECTS.map(({ kind, name }, subject) => [kind, name, ...times[subject]!.map(cellOf)]),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
