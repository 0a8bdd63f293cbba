import type { Guarantee } from '../base/result.js';
import { NO_FAULT, OWN_THROW } from '../base/sites.js';
import type { Plan, Task } from '../base/task.js';
import { claimAt } from '../describe/description.js';
import type { Injection, Point } from '../faults/injector.js';
import type { Observation, RunRecord } from '../judge/evidence.js';
import type { Counts, Verdict } from '../judge/judge.js';
import { Inconsistency } from '../run/inconsistency.js';
import type { Alignment } from '../run/run-request.js';
import { Setup } from '../run/setup.js';
import type { PlannedStep } from '../scenario/step.js';
import { CleanRunSurvey } from './clean-run-survey.js';
import { type CleanStep, recordClean } from './clean-run.js';
import { ModuleWatch } from './module-watch.js';
import type { Watch } from './record.js';

/** One way to fail a step. */
export interface PlannedFault {
  /** Absent where the step fails by itself. */
  readonly injection: Injection | undefined;
  /** The points that may be failed, as they were in a run where they were not. */
  readonly failing: readonly Point[];
}

/** A step that is about to be failed, or to fail by itself. */
export interface Attempt extends PlannedFault {
  readonly at: TrialStep;
}

export function siteOf({ at, injection }: Attempt): string {
  return injection?.site ?? (at.clean.ended === 'threw' ? OWN_THROW : NO_FAULT);
}

export function claimFor(attempt: Attempt): Guarantee {
  const { at, injection } = attempt;
  return claimAt(at.session.description, at.clean.step.operation, siteOf(attempt), injection?.second?.site);
}

/** What the trials of one check share. */
export class Session extends Setup {
  /** The last failure that was brought about, to blame if the module turns out to be damaged. */
  latest: Attempt | undefined = undefined;
  /** Looks on at every failed step, where none can be run again to take its stack. */
  watch: Watch | undefined = undefined;
  readonly cleanRuns: CleanRunSurvey = new CleanRunSurvey();
  /** For each kind of trial, how short one must be for its resources to be followed again. That takes a full collection. */
  readonly followed = new Map<string, number>();
  readonly module: ModuleWatch = new ModuleWatch(this);

  afterOwnThrow(step: CleanStep, error: unknown): Task<void> {
    return this.module.afterOwnThrow(step, error);
  }
}

/** One step in its place, with what is to follow it. All of its trials are compared with the same clean runs. */
export class TrialStep {
  readonly session: Session;
  readonly clean: CleanStep;
  readonly futures: readonly (readonly PlannedStep[])[];
  readonly #runs = new Map<string, RunRecord>();

  constructor(session: Session, clean: CleanStep, futures: readonly (readonly PlannedStep[])[]) {
    this.session = session;
    this.clean = clean;
    this.futures = futures;
  }

  /** The same, with none of its clean runs made yet. */
  afresh(): TrialStep {
    return new TrialStep(this.session, this.clean, this.futures);
  }

  /** For a step that is compared with other runs than these two. */
  verdictOn?(attempt: Attempt, actual: RunRecord, counts: Counts): Plan<Verdict>;

  /** Had the call never been made, and this much time passed instead. */
  ifSkipped(total = 0): Task<RunRecord> {
    return this.#run(undefined, total > 0 ? { before: 0, total } : undefined);
  }

  /** Had it succeeded. Nothing for a step that never does. */
  *ifCompleted(alignment?: Alignment): Task<RunRecord | undefined> {
    const { step, ended } = this.clean;
    if (ended !== 'returned') return undefined;
    const run = yield* this.#run(step, alignment);
    if (run.now.outcome?.how === 'returned') return run;
    // At another time it may rightly throw.
    if (alignment?.before || alignment?.skipped) return undefined;
    throw Inconsistency.between(this.session.description.name, `${step.text} returned once, and now throws`);
  }

  *#run(step: PlannedStep | undefined, alignment: Alignment | undefined): Task<RunRecord> {
    const key = alignment ? `${step !== undefined} ${JSON.stringify(alignment)}` : step ? 'completed' : 'skipped';
    const known = this.#runs.get(key);
    if (known) return known;
    const { prefix } = this.clean;
    const now = yield* recordClean(this.session, { prefix, step, alignment, later: [] });
    const futures: Observation[] = [];
    for (const later of this.futures)
      futures.push(yield* recordClean(this.session, { prefix, step, alignment, later }));
    return this.#runs.set(key, { now, futures }).get(key)!;
  }
}
