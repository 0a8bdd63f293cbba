import type { Task } from '../base/task.js';
import type { Ending } from '../environment/ending.js';
import type { Point } from '../faults/injector.js';
import type { Observation } from '../judge/evidence.js';
import { type Prefix, type RunRequest, stepsOf } from '../run/run-request.js';
import type { Setup } from '../run/setup.js';
import { endingText, Subject } from '../run/subject.js';
import type { PlannedStep, Scenario } from '../scenario/step.js';
import { describeError } from '../state/describe-error.js';
import type { Snapshot } from '../state/snapshot.js';
import { CleanFailure } from './clean-failure.js';
import { anonymizerOf } from './probes.js';
import { record } from './record.js';

/** A step as it went in a clean run. */
export interface CleanStep {
  readonly step: PlannedStep;
  readonly prefix: Prefix;
  readonly points: readonly Point[];
  /** A step that does not simply return is a trial in itself, and no later step builds on it. */
  readonly ended: 'returned' | 'threw' | 'poisoned';
  readonly error: string | undefined;
  readonly hasWaited: boolean;
  /** It returned, and may yet be wrong with no fault. */
  readonly needsOwnTrial: boolean;
  /** Roughly what it costs to run the prefix and this step: their number, and that of their points. */
  readonly work: number;
  /** What `look` gave after it. */
  readonly state?: Snapshot;
  /** With `look`: the branches of instrumented code that it took. */
  readonly branches?: ReadonlySet<string> | undefined;
}

export interface CleanRun {
  readonly steps: readonly CleanStep[];
  /** All the steps that returned. */
  readonly whole: Prefix;
  /** The sites that the spec made. */
  readonly wrapped: ReadonlySet<string>;
}

// A scenario ends early once it has cost this much, since all of its points are kept in memory.
const MOST_WORK = 500_000;

interface CleanRunOptions {
  /** Steps to go through first. */
  start?: Prefix;
  /** Gives the origin of each point. */
  locate?: () => number;
  /** Reads the subject after each step that returns, and is told how many have. */
  look?: (subject: Subject, length: number) => Snapshot;
  /** For a run that is made to see whether a module is damaged. */
  isUnwatched?: boolean;
}

export interface WatchedSetup extends Setup {
  /** Told of each step that has thrown by itself, once its subject is closed. */
  afterOwnThrow?(step: CleanStep, error: unknown): Task<void>;
}

/** Runs steps with no fault, to learn where they can fail. */
export function* runClean(
  setup: WatchedSetup,
  scenario: Scenario,
  { start, locate, look, isUnwatched }: CleanRunOptions = {},
): Task<CleanRun> {
  const { random } = scenario;
  const { name, poison } = setup.description;
  const kept = start ? stepsOf(start) : [];
  const steps: CleanStep[] = [];
  const wrapped = new Set<string>();
  let [work, spent] = [0, 0];
  let subject: Subject | undefined;

  const valueOf = (ending: Ending, what: string, step: PlannedStep): unknown => {
    const { uncaught } = subject!.environment;
    if (ending.how === 'returned' && !uncaught) return ending.value;
    const how =
      ending.how === 'returned' ? `leaves an error uncaught: ${describeError(uncaught!.error)}` : endingText(ending);
    const flaw = { kind: ending.how === 'hung' ? 'hang' : 'broken', about: step.operation.name } as const;
    throw new CleanFailure(name, random, [...kept, step], { ...flaw, message: `${what}${step.text} ${how}` });
  };

  try {
    for (const step of scenario.steps) {
      if (spent > MOST_WORK) break;
      if (subject === undefined) {
        (subject = new Subject(setup)).injector.wrapped = wrapped;
        yield* subject.build(random, kept, kept.length);
        spent += work;
      }
      const { value, injector, faults } = subject;
      const { when } = step.operation;
      const prefix = { random, steps: kept, length: kept.length };
      setup.trace?.({ prefix, step, later: [] });
      if (when) {
        const allows = yield* subject.call(step.random, () => when(value, ...step.values()), 'high');
        if (!valueOf(allows, '"when" of ', step)) continue;
      }
      const finishAudit = subject.environment.disk?.audit();
      injector.locate = locate;
      const branches = (injector.branches = look && new Set());
      injector.arm();
      const ending = yield* subject.call(step.random, () => step.run(value, faults), 'high');
      injector.disarm();
      finishAudit?.();
      let ended: CleanStep['ended'] = 'threw';
      if (ending.how !== 'threw') {
        valueOf(ending, '', step);
        const reading = poison && (yield* subject.call(0, () => poison.isPoisoned(value), 'high'));
        ended = reading && valueOf(reading, 'isPoisoned after ', step) ? 'poisoned' : 'returned';
      }
      const points = injector.points!;
      const needsOwnTrial = injector.signals?.listenedTo !== undefined;
      const text = ending.how === 'threw' ? describeError(ending.error) : undefined;
      const error = text && (anonymizerOf(subject)?.(text) ?? text);
      const state = ended === 'returned' ? look?.(subject, kept.length + 1) : undefined;
      steps.push({
        step,
        prefix,
        points,
        ended,
        error,
        hasWaited: ending.timing !== undefined,
        needsOwnTrial,
        work: work + 1 + points.length,
        state,
        branches,
      });
      spent += 1 + points.length;
      if (ended === 'returned') {
        kept.push(step);
        work += 1 + points.length;
      } else {
        yield* subject.close();
        subject = undefined;
        if (ending.how === 'threw' && setup.afterOwnThrow && !isUnwatched)
          yield* setup.afterOwnThrow(steps.at(-1)!, ending.error);
      }
    }
  } finally {
    if (subject) yield* subject.close();
  }
  return { steps, whole: { random, steps: kept, length: kept.length }, wrapped };
}

/** Records a run that has no fault in it, and so may have no flaw. */
export function* recordClean(setup: Setup, request: RunRequest): Task<Observation> {
  const seen = yield* record(setup, request);
  const flaw = seen.sideFlaws[0] ?? seen.flaw;
  if (flaw === undefined) return seen;
  const { prefix, step } = request;
  const steps = [...stepsOf(prefix), ...(step ? [step] : []), ...flaw.later];
  throw new CleanFailure(setup.description.name, prefix.random, steps, flaw);
}

/** A clean run, with the subject read at its end. */
export function* runSound(setup: Setup, scenario: Scenario): Task<CleanRun> {
  const run = yield* runClean(setup, scenario);
  yield* recordClean(setup, { prefix: run.whole, later: [] });
  return run;
}
