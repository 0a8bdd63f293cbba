import type { Violation } from '../base/result.js';
import { job, type Plan } from '../base/task.js';
import type { Finding } from '../judge/evidence.js';
import { trialsOfOrder } from '../overlap/overlap-trials.js';
import { References } from '../overlap/references.js';
import { stepsOf } from '../run/run-request.js';
import { OverlappingSteps } from '../scenario/overlapping-steps.js';
import type { Scenario } from '../scenario/step.js';
import { runClean } from '../trial/clean-run.js';
import { faultsAt, type InjectedAt, schedulesFor } from '../trial/schedules.js';
import { sweep } from '../trial/sweep.js';
import type { Trial } from '../trial/trial.js';
import { type PlannedFault, type Session, siteOf, TrialStep } from '../trial/trial-step.js';

/** A trial that shows a violation. */
export interface Witness {
  readonly trial: Trial;
  readonly finding: Finding;
}

/** Gives the finding that is looked for, if a trial shows it. */
export type Recognizer = (trial: Trial) => Plan<Finding | undefined>;

const MOST_FAULTS = 100;

export function scenarioOf({ trial, finding }: Witness): Scenario {
  const { prefix, step } = trial.at.clean;
  return { random: prefix.random, steps: [...stepsOf(prefix), step], later: finding.later };
}

/** The last of the steps, in its place. Undefined if its `when` rules it out. */
export function* lastStepOf(session: Session, scenario: Scenario): Plan<TrialStep | undefined> {
  session.followed.clear();
  const clean = (yield* job(() => runClean(session, scenario))).steps.at(-1);
  if (clean === undefined || clean.step !== scenario.steps.at(-1)) return undefined;
  return new TrialStep(session, clean, scenario.later.length > 0 ? [scenario.later] : []);
}

/** For a scenario that ends in overlapping steps. */
export function* referencesFor(session: Session, scenario: Scenario, group: OverlappingSteps): Plan<References> {
  session.followed.clear();
  const { whole } = yield* job(() => runClean(session, { ...scenario, steps: scenario.steps.slice(0, -1) }));
  return new References(session, whole, group, scenario.later.length > 0 ? [scenario.later] : []);
}

function* trialsOfLastStep(session: Session, scenario: Scenario): Plan<[TrialStep, PlannedFault[]][]> {
  const last = scenario.steps.at(-1);
  if (last instanceof OverlappingSteps)
    return (yield* trialsOfOrder(yield* referencesFor(session, scenario, last), last)).steps;
  const at = yield* lastStepOf(session, scenario);
  return at ? [[at, faultsAt(at.clean.points)]] : [];
}

/** Removing a step shifts the points, but the one that matters mostly keeps its distance from the start or the end. */
function likeliestFaults(faults: InjectedAt[], { fault }: Pick<Violation, 'fault'>): InjectedAt[] {
  const distance = ({ injection: { call, calls, failure } }: InjectedAt): number =>
    fault === undefined
      ? 0
      : Math.min(Math.abs(call - fault.call), Math.abs(calls - call - (fault.calls - fault.call))) +
        (failure === fault.failure ? 0 : 0.5);
  return faults.sort((a, b) => distance(a) - distance(b)).slice(0, MOST_FAULTS);
}

/** Fails the last step of a scenario at the site of a violation, in each way, until one shows it again. */
export function* provoke(
  session: Session,
  scenario: Scenario,
  violation: Violation,
  recognize: Recognizer,
): Plan<Witness | undefined> {
  const { operation, site, fault, replay } = violation;
  const isThere = (each: PlannedFault): each is InjectedAt =>
    fault !== undefined && each.injection?.site === (fault.site ?? site);
  const steps = (yield* trialsOfLastStep(session, scenario))
    .filter(([{ clean }]) => clean.step.operation.name === operation)
    .map(([at, faults]): [TrialStep, PlannedFault[]] => [at, likeliestFaults(faults.filter(isThere), violation)]);
  let witness: Witness | undefined;
  yield* sweep(steps, {
    schedules: schedulesFor(replay),
    *read(trial): Plan<boolean> {
      const finding = yield* recognize(trial);
      witness = finding && (finding.site ?? siteOf(trial)) === site ? { trial, finding } : undefined;
      return witness !== undefined;
    },
  });
  return witness;
}
