import { job, type Plan, type Task } from '../base/task.js';
import type { RunRecord } from '../judge/evidence.js';
import type { Counts, Verdict } from '../judge/judge.js';
import { OverlappingSteps } from '../scenario/overlapping-steps.js';
import type { CleanStep } from '../trial/clean-run.js';
import { faultsAt } from '../trial/schedules.js';
import { type Attempt, type PlannedFault, TrialStep } from '../trial/trial-step.js';
import { judgeOverlap, type OrderUnderTrial } from './judge-overlap.js';
import { outcomesOf } from './likeness.js';
import { hasFlaw, ONE_AT_A_TIME, References } from './references.js';

/** One order of some overlapping calls, for the trials that fail one of them. */
class OverlapTrialStep extends TrialStep {
  readonly #order: OrderUnderTrial;

  constructor(order: OrderUnderTrial, clean: CleanStep) {
    super(order.references.session, clean, order.references.futures);
    this.#order = order;
  }

  override afresh(): TrialStep {
    const {
      references: { session, prefix, futures },
      group,
    } = this.#order;
    return new OverlapTrialStep(
      { ...this.#order, references: new References(session, prefix, group, futures) },
      this.clean,
    );
  }

  override verdictOn(attempt: Attempt, actual: RunRecord, counts: Counts): Plan<Verdict> {
    return judgeOverlap(this.#order, attempt, actual, counts);
  }

  /** Only for the state before them: time is lined up in the references. */
  override ifSkipped(): Task<RunRecord> {
    return this.#order.references.run([], ONE_AT_A_TIME);
  }

  override *ifCompleted(): Task<RunRecord | undefined> {
    const { references, group } = this.#order;
    const run = yield* references.run([...group.parts.keys()], group.order);
    return hasFlaw(run) || run.now.poisoned ? undefined : run;
  }
}

/** For one order: a trial with no fault, and each way to fail each call. Also where else the order could have gone. */
export function* trialsOfOrder(
  references: References,
  whole: OverlappingSteps,
): Plan<{ steps: [TrialStep, PlannedFault[]][]; widths: readonly number[] }> {
  const { parts, order } = whole;
  const clean = yield* job(() => references.run([...parts.keys()], order));
  const { overlap, outcome, poisoned } = clean.now;
  // What is wrong with no fault is wrong with any.
  const points = hasFlaw(clean) || poisoned ? [] : overlap!.points;
  const faults = faultsAt(points);
  const { failed } = outcomesOf(clean.now);
  const judgedAlone = outcome?.how === 'threw' ? failed[0]! : parts.length - 1;
  const steps = parts.map((_, focus): [TrialStep, PlannedFault[]] => {
    const group = new OverlappingSteps(parts, order, focus);
    const isAlone = focus === judgedAlone;
    const ended = isAlone && outcome?.how === 'threw' && !hasFlaw(clean) ? 'threw' : 'returned';
    const step = {
      step: group,
      prefix: references.prefix,
      points,
      ended,
      error: undefined,
      hasWaited: true,
      needsOwnTrial: isAlone,
      work: 0,
    } as const;
    return [
      new OverlapTrialStep({ references, group, clean }, step),
      faults.filter(({ failing: [point] }) => (point!.flight ?? 0) === focus),
    ];
  });
  return { steps, widths: overlap!.widths };
}
