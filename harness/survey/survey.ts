import { mixSeeds } from '../base/random.js';
import { letTimePass } from '../base/real-time.js';
import { job, type Plan, type Task } from '../base/task.js';
import { activity, liveTimers } from '../context/activity.js';
import type { Operation } from '../describe/description.js';
import { duration } from '../environment/ending.js';
import { countFaults } from '../plan/sampling.js';
import { DEFAULT_SIZE, type Size } from '../results/blank-result.js';
import { Inconsistency } from '../run/inconsistency.js';
import type { Setup } from '../run/setup.js';
import { Subject } from '../run/subject.js';
import { randomScenario, tour } from '../scenario/scenario.js';
import { sizeOf } from '../state/snapshot.js';
import { type CleanRecord, recordScenario, recordsDisagree } from '../trial/clean-record.js';
import { type CleanStep, runClean } from '../trial/clean-run.js';
import { probesOf } from '../trial/probes.js';
import { blindSpotNotes, OWN_CLASS } from './blind-spots.js';

/** What a subject's speed allows by default. It goes by what the subject does, never by the clock. */
export interface Pace extends Size {
  /** How many steps may be replayed to shrink one violation. */
  shrinking: number;
}

const PACES = {
  sync: { ...DEFAULT_SIZE, shrinking: 2_000_000 },
  async: { runs: 40, steps: 12, shrinking: 20_000 },
  disk: { runs: 20, steps: 5, shrinking: 3000 },
  waiting: { runs: 10, steps: 5, shrinking: 1000 },
  heavy: { runs: 10, steps: 5, shrinking: 1000 },
} satisfies Record<string, Pace>;

// A step with this many points, or a state with this many values, takes a millisecond or more to judge.
const HEAVY = 5000;
const DISK_CALLS = 1000;
const FEWEST_DISK_RUNS = 5;
const SCENARIOS = 4;
const LENGTH = 6;
const MORE_CHANCES = 20;

/** What a few clean scenarios tell before any fault is injected. */
export interface Survey {
  /** How fresh subjects behaved then. */
  readonly reference: CleanRecord;
  readonly pace: Pace;
  readonly canFail: boolean;
  /** The operations that have been seen to return. */
  readonly returning: ReadonlySet<Operation>;
  readonly notes: string[];
}

/** Takes one subject through a run, to see what it leaves attached and running. */
function* lookAround(
  setup: Setup,
  { run: { whole } }: CleanRecord,
): Task<{ hasDisk: boolean; notes: string[]; prototype: unknown }> {
  const subject = new Subject(setup);
  try {
    yield* subject.build(whole.random, whole.steps, 0);
    const fromCreate = new Set(liveTimers());
    yield* subject.replay(whole.steps, whole.length);
    const delays = liveTimers().flatMap((timer) =>
      fromCreate.has(timer) || !timer.hasRef() ? [] : (timer._idleTimeout ?? []),
    );
    const note =
      `Steps leave a timer of ${duration(Math.min(...delays))} running. No fault is injected into what it does, ` +
      'and no verdict waits for it. To include a timer that fires once, raise the option "settle".';
    return {
      prototype: Object.getPrototypeOf(subject.value ?? 0),
      hasDisk: subject.injector.attachments !== undefined || activity.hasHandles,
      notes: delays.length > 0 ? [note] : [],
    };
  } finally {
    yield* subject.close();
  }
}

/** Every way to fail a step replays all of its calls, once for each probe. Steps on a disk are much alike. */
function diskPace(steps: CleanStep[], probes: number): Pace {
  const calls = steps.reduce((sum, step) => sum + countFaults(step) * step.points.length, 0) / steps.length;
  const runs = Math.round(DISK_CALLS / (calls * Math.max(1, probes))) || 0;
  return { ...PACES.disk, runs: Math.max(FEWEST_DISK_RUNS, Math.min(PACES.disk.runs, runs)) };
}

/** A short check may call an operation only once, and that it then throws says little. So each gets more chances here. */
function* returningOperations(setup: Setup, surveyed: readonly CleanStep[], seed: number): Plan<Set<Operation>> {
  const returning = new Set<Operation>();
  const called = new Set<Operation>();
  for (let [steps, chance] = [surveyed, 1]; ; chance++) {
    for (const { step, ended } of steps) {
      called.add(step.operation);
      if (ended !== 'threw') returning.add(step.operation);
    }
    if (called.size === returning.size || chance > MORE_CHANCES) return returning;
    const scenario = randomScenario(setup.description.operations, mixSeeds(seed, -SCENARIOS - chance), 2 * LENGTH);
    ({ steps } = yield* job(() => runClean(setup, scenario)));
  }
}

export function* survey(setup: Setup, seed: number): Plan<Survey> {
  const { description } = setup;
  const { operations, name } = description;
  const scenarios = [tour(operations, seed, 2)];
  for (let index = 1; index <= SCENARIOS; index++)
    scenarios.push(randomScenario(operations, mixSeeds(seed, -index), LENGTH));

  const { waits } = activity;
  const firsts: CleanRecord[] = [];
  for (const scenario of scenarios) {
    firsts.push(yield* job(() => recordScenario(setup, scenario)));
    if (sizeOf(firsts.at(-1)!.seen.state) > HEAVY) break;
  }
  letTimePass();
  const records: CleanRecord[] = [];
  for (const first of firsts) {
    const second = yield* job(() => recordScenario(setup, first.scenario));
    const difference = recordsDisagree(description, first, second);
    if (difference) throw Inconsistency.between(name, difference);
    records.push(second);
  }

  const reference = records[0]!;
  const { hasDisk, notes, prototype } = yield* job(() => lookAround(setup, reference));
  const hasOwnClass = !description.observe && prototype !== (yield* job(() => lookAround(setup, reference))).prototype;
  const steps = records.flatMap(({ run }) => run.steps);
  const stateSize = Math.max(...records.map(({ seen }) => sizeOf(seen.state)));
  const isHeavy = stateSize > HEAVY || steps.some(({ points }) => points.length > HEAVY);
  const kind = isHeavy
    ? 'heavy'
    : hasDisk
      ? 'disk'
      : activity.waits > waits
        ? 'waiting'
        : setup.isAsync
          ? 'async'
          : 'sync';
  return {
    reference,
    pace: kind === 'disk' ? diskPace(steps, probesOf(description).length) : PACES[kind],
    returning: yield* returningOperations(setup, steps, seed),
    canFail: steps.some(({ points, ended }) => points.length > 0 || ended !== 'returned'),
    notes: [
      ...blindSpotNotes(records, description.observe !== undefined),
      ...notes,
      ...(hasOwnClass ? [OWN_CLASS] : []),
    ],
  };
}
