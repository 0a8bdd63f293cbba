import type { Violation } from '../base/result.js';
import { job, type Plan } from '../base/task.js';
import type { Finding } from '../judge/evidence.js';
import { stepsOf } from '../run/run-request.js';
import type { Scenario } from '../scenario/step.js';
import { runClean } from '../trial/clean-run.js';
import { faultsAt, type InjectedAt, schedulesFor } from '../trial/schedules.js';
import { sweep } from '../trial/sweep.js';
import type { Trial } from '../trial/trial.js';
import { type Session, siteOf, TrialStep } from '../trial/trial-step.js';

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
  const at = yield* lastStepOf(session, scenario);
  if (at === undefined) return undefined;
  const { site, replay } = violation;
  const faults = faultsAt(at.clean.points).filter(({ injection }) => injection.site === site);
  let witness: Witness | undefined;
  yield* sweep([[at, likeliestFaults(faults, violation)]], {
    schedules: schedulesFor(replay),
    *read(trial): Plan<boolean> {
      const finding = siteOf(trial) === site ? yield* recognize(trial) : undefined;
      witness = finding && { trial, finding };
      return witness !== undefined;
    },
  });
  return witness;
}
