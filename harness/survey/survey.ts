import { duration } from '../base/duration.js';
import { mixSeeds } from '../base/random.js';
import { letTimePass } from '../base/real-time.js';
import { job, type Plan, type Task } from '../base/task.js';
import type { Operation } from '../describe/description.js';
import type { Simulation } from '../environment/simulation.js';
import { HEAVY, type Pace, paceFor } from '../plan/pace.js';
import { Inconsistency } from '../run/inconsistency.js';
import { addShared, learnShared, walkInside } from '../run/inside.js';
import { stepsOf } from '../run/run-request.js';
import type { Setup } from '../run/setup.js';
import { Subject } from '../run/subject.js';
import { randomScenario, tour } from '../scenario/scenario.js';
import { sizeOf, type Snapshot } from '../state/snapshot.js';
import { type CleanRecord, recordScenario, recordsDisagree } from '../trial/clean-record.js';
import { type CleanStep, runClean } from '../trial/clean-run.js';
import { probesOf } from '../trial/probes.js';
import { Session } from '../trial/trial-step.js';
import { type Opening, recordOpening } from './opening.js';

const SCENARIOS = 4;
const LENGTH = 6;
const MORE_CHANCES = 20;
const NO_SUBJECT = 'The subject is undefined, so no change in it can be seen. Does create lack a return?';

/** What a few clean scenarios tell before any fault is injected. */
export interface Survey {
  /** How fresh subjects behaved then. */
  readonly reference: CleanRecord;
  /** The state of one that no step has touched. */
  readonly initial: Snapshot;
  readonly pace: Pace;
  readonly canFail: boolean;
  /** The operations that have been seen to return. */
  readonly returning: ReadonlySet<Operation>;
  /** How many were called, and threw each time. */
  readonly throwing: number;
  readonly notes: string[];
}

/** Takes one subject through a run, to see what it leaves attached and running. */
function* lookAround(setup: Setup, { run: { whole } }: CleanRecord): Task<{ hasDisk: boolean; notes: string[] }> {
  const subject = new Subject(setup);
  try {
    yield* subject.build(whole.random, whole.steps, 0);
    const { started, pending } = subject.environment;
    const fromCreate = started.length;
    yield* subject.replay(whole.steps, whole.length);
    const delays = started
      .slice(fromCreate)
      .flatMap(({ timer }) => (timer?.isPending && timer.hasRef() ? timer.delay : []));
    const note =
      `Steps leave a timer of ${duration(Math.min(...delays))} running. No fault is injected into what it does, ` +
      'and no verdict waits for it. To include it, add an operation that calls faults.advance(), or raise the option "settle".';
    const { revealed } = setup.description;
    const hidden =
      revealed.length > 0
        ? walkInside(subject)
            .finish()
            .hidden.map(({ name }) => name)
        : [];
    const unmatched = revealed
      .filter((name) => !hidden.includes(name))
      .map(
        (name) =>
          `.reveal() found no variable "${name}" after a few steps. Use the names that a gap gives: a compiler may have changed them.`,
      );
    return {
      hasDisk: subject.environment.disk !== undefined || pending.hasHandles || pending.hasJobs,
      notes: [...(delays.length > 0 ? [note] : []), ...unmatched],
    };
  } finally {
    yield* subject.close();
  }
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

/** A module that remembers a time makes each subject wait longer than the last. */
function driftBetween({ mode, seen }: Simulation, first: CleanRecord, second: CleanRecord): string | undefined {
  if (mode.clock !== 'virtual' || seen.has('real wait')) return undefined;
  const step = first.seen.timings.findIndex((timing, index) => timing?.waited !== second.seen.timings[index]?.waited);
  return step < 0 ? undefined : `${first.seen.laterSteps[step]!.text} does not wait equally long`;
}

export function* survey(setup: Session, seed: number, opening: Opening): Plan<Survey> {
  const { description, simulation } = setup;
  const { operations, name } = description;
  const scenarios = [tour(operations, seed, 2)];
  for (let index = 1; index <= SCENARIOS; index++)
    scenarios.push(randomScenario(operations, mixSeeds(seed, -index), LENGTH));

  const reveals = description.revealed.length > 0;
  if (reveals) yield* job(() => addShared(setup, { ...scenarios[0]!, length: 0 }));
  const fresh = yield* job(() => recordScenario(setup, { ...scenarios[0]!, steps: [] }));
  yield* recordOpening(setup, seed, opening);
  if (reveals) {
    // A step may make the first closure that leads into its module, and from there to all of Node.
    const { whole } = yield* job(() => runClean(setup, scenarios[0]!, { isUnwatched: true }));
    yield* job(() => learnShared(setup, whole));
  }
  const firsts: CleanRecord[] = [];
  for (const scenario of scenarios) {
    firsts.push(yield* job(() => recordScenario(setup, scenario)));
    if (sizeOf(firsts.at(-1)!.seen.state) > HEAVY) break;
  }
  letTimePass();
  const records: CleanRecord[] = [];
  for (const first of firsts) {
    const second = yield* job(() => recordScenario(setup, first.scenario));
    const difference = recordsDisagree(description, first, second) ?? driftBetween(simulation, first, second);
    if (difference)
      throw Inconsistency.between(name, difference, { ...first.scenario, steps: stepsOf(first.run.whole) });
    records.push(second);
  }

  if (simulation.mode.ids === 'seeded' && simulation.seen.has('ids')) {
    // With the same id, as for a folder or a table, a fresh subject may find what an earlier one left.
    const difference = recordsDisagree(description, fresh, yield* job(() => recordScenario(setup, fresh.scenario)));
    if (difference) throw Inconsistency.between(name, difference);
  }

  const reference = records[0]!;
  const { hasDisk, notes } = yield* job(() => lookAround(setup, reference));
  const steps = records.flatMap(({ run }) => run.steps);
  const stateSize = Math.max(...records.map(({ seen }) => sizeOf(seen.state)));
  const uses = hasDisk
    ? 'a disk'
    : simulation.seen.has('real wait')
      ? 'real time'
      : reveals
        ? 'closures'
        : setup.isAsync
          ? 'promises'
          : 'nothing';
  const returning = yield* returningOperations(setup, steps, seed);
  return {
    reference,
    initial: fresh.seen.state,
    pace: paceFor({ steps, stateSize, probes: probesOf(description).length, restarts: 'restart' in description, uses }),
    returning,
    throwing: operations.filter(
      (operation) =>
        !returning.has(operation) && !operation.whilePoisoned && steps.some(({ step }) => step.operation === operation),
    ).length,
    canFail: steps.some(({ points, ended }) => points.length > 0 || ended !== 'returned'),
    notes: !description.observe && fresh.seen.state === undefined ? [NO_SUBJECT, ...notes] : notes,
  };
}
