import { Random } from '../base/random.js';
import type { CrashSchedule } from '../base/result.js';
import type { Injection } from '../faults/injector.js';
import type { Image } from '../files/image.js';
import { allCuts, countCuts, drawCut, killsFrom, powerCutsFrom } from './cuts.js';
import type { Cut, History } from './history.js';

/** What a clean run of some steps did to its disk. The last of them is the one to be crashed. */
export interface Recording {
  readonly history: History;
  /** After no step, after one, and so on: how many entries there were, and the time on the subject's clock. */
  readonly ends: readonly { readonly entries: number; readonly time: number }[];
  /** How many there were when the last call returned. Infinite if it threw. */
  readonly returnedAt: number;
}

/** One disk that a crash can leave. */
export interface Crash {
  readonly schedule: CrashSchedule;
  readonly recording: Recording;
  readonly cut: Cut;
  readonly disk: Image & { readonly key: string };
  /** Whether the call of the last step had returned. */
  readonly hadReturned: boolean;
  /** How many of the steps the restarted subject must have kept. */
  readonly fewestSteps: number;
  /** How many entries are missing from it, a torn one counting as less. */
  readonly loss: number;
}

export type CrashInjection = Injection & { readonly crash: Crash };

// For one step. Each disk costs three restarts for each reader.
const MOST_KILLS = 64;
const MOST_POWER_CUTS = 40;
// Up to this many cuts are all built, to learn which of them differ.
const MOST_BUILT = 400;
// Cuts multiply with each file, and a greater number would tell no more.
const MOST_COUNTED = 1_000_000;

export function isCrash(injection: Injection | undefined): injection is CrashInjection {
  return injection !== undefined && 'crash' in injection;
}

export function injectionOf(crash: Crash): CrashInjection {
  const { schedule, cut, recording } = crash;
  const start = recording.ends.at(-2)!.entries;
  const [call, calls] = [cut.point - start + 1, recording.history.entries.length - start + 1];
  return {
    site: `(${schedule})`,
    schedule,
    failure: schedule,
    call,
    calls,
    isDoubtful: false,
    second: undefined,
    crash,
  };
}

/** Nothing for a power cut that undoes the whole step and asks no more than one in an earlier step does. */
function crashOf(recording: Recording, schedule: CrashSchedule, cut: Cut, isDurable: boolean): Crash | undefined {
  const { history, ends, returnedAt } = recording;
  const before = ends.length - 2;
  const disk = history.diskAfter(cut);
  const present = new Set(disk.items.map(({ inode }) => inode));
  let [firstLost, lastKept, loss] = [Infinity, -1, 0];
  for (let index = ends[0]!.entries; index < cut.point; index++) {
    const entry = history.entries[index]!;
    if (entry.kind === 'sync' || (entry.kind !== 'names' && !present.has(entry.inode))) continue;
    const fate = history.fateOf(index, cut);
    if (fate !== 'lost') lastKept = index;
    if (fate !== 'kept') [firstLost, loss] = [Math.min(firstLost, index), loss + (fate === 'lost' ? 1 : 0.9)];
  }
  const whole = ends.findLastIndex(({ entries }) => entries <= firstLost);
  // A write that a kill has torn was still under way.
  const hadReturned = cut.point - (schedule === 'kill' ? cut.files.size : 0) >= returnedAt;
  const fewestSteps = isDurable ? before + Number(hadReturned) : Math.min(before, whole);
  if (schedule === 'power-cut' && fewestSteps <= before && lastKept < ends[before]!.entries) return undefined;
  return { schedule, recording, cut, disk, hadReturned, fewestSteps, loss };
}

/** Of those with the same disk, the one that asks most, and then the one that loses least. */
function distinct(crashes: (Crash | undefined)[]): Map<string, Crash> {
  const best = new Map<string, Crash>();
  for (const crash of crashes.filter((each) => each !== undefined)) {
    const other = best.get(crash.disk.key);
    if (!other || (other.fewestSteps - crash.fewestSteps || crash.loss - other.loss) < 0)
      best.set(crash.disk.key, crash);
  }
  return best;
}

/** At most `count`, in their order. */
function sample<Item>(items: Item[], count: number, random: Random): Item[] {
  let wanted = count;
  return items.filter((_, index) => random.fraction() * (items.length - index) < wanted && wanted-- > 0);
}

/**
 * The disks to try for the last step, the plainest first. They depend on the steps and `seed` alone, and each schedule
 * by itself gets all that it gets beside the other: so a violation can be found again.
 */
export function crashesOf(
  recording: Recording,
  schedules: readonly CrashSchedule[],
  isDurable: boolean,
  seed: number,
): { crashes: Crash[]; leftOut: number } {
  const { history, ends } = recording;
  const [random, start] = [new Random(seed), ends.at(-2)!.entries];
  const killCuts = killsFrom(history, start);
  const builtKills = sample(killCuts, MOST_BUILT, random);
  const killed = distinct(builtKills.map((cut) => crashOf(recording, 'kill', cut, isDurable)));
  const kills = sample([...killed.values()], MOST_KILLS, random);
  const killsLeftOut = killCuts.length - builtKills.length + killed.size - kills.length;
  if (!schedules.includes('power-cut')) return { crashes: kills, leftOut: killsLeftOut };

  const choices = powerCutsFrom(history, ends[0]!.entries, start);
  const count = choices.reduce((sum, choice) => Math.min(MOST_COUNTED, sum + countCuts(choice)), 0);
  const draws = count <= MOST_POWER_CUTS ? 0 : count <= MOST_BUILT ? 2 * MOST_POWER_CUTS : MOST_BUILT;
  const cuts = [
    ...Array.from({ length: draws }, () => drawCut(choices, random)),
    ...(count <= MOST_BUILT ? choices.flatMap(allCuts) : []),
  ];
  const built = distinct(cuts.map((cut) => crashOf(recording, 'power-cut', cut, isDurable)));
  const worse = [...built.values()].filter(
    ({ disk, fewestSteps }) => fewestSteps > (killed.get(disk.key)?.fewestSteps ?? -1),
  );
  const powerCuts = worse.slice(0, MOST_POWER_CUTS).sort((a, b) => a.loss - b.loss);
  const unbuilt = count <= MOST_BUILT ? 0 : count - built.size;
  return {
    // A power cut may also lose nothing.
    crashes: schedules.includes('kill')
      ? [...kills, ...powerCuts]
      : [...powerCuts, ...kills.map((kill): Crash => ({ ...kill, schedule: 'power-cut' }))],
    leftOut: killsLeftOut + unbuilt + worse.length - powerCuts.length,
  };
}
