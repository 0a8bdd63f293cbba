import { job, type Plan, type Task } from '../base/task.js';
import { Inconsistency } from '../run/inconsistency.js';
import type { Setup } from '../run/setup.js';
import type { Scenario } from '../scenario/step.js';
import { CleanFailure } from '../trial/clean-failure.js';
import { runSound } from '../trial/clean-run.js';
import { checkPostcondition } from '../trial/postcondition.js';
import { shrinkWithin } from './shrink-violation.js';

function* failureOf(setup: Setup, scenario: Scenario): Task<CleanFailure | undefined> {
  try {
    const last = (yield* runSound(setup, scenario)).steps.at(-1);
    if (last) yield* checkPostcondition(setup, last);
    return undefined;
  } catch (error) {
    if (!(error instanceof Inconsistency)) throw error;
    return error instanceof CleanFailure ? error : undefined;
  }
}

/** The same failure, after as few and as simple steps as will show it. */
export function* shrinkCleanFailure(setup: Setup, failure: CleanFailure, budget: number): Plan<CleanFailure> {
  let best = failure;
  function* attempt(scenario: Scenario): Plan<Scenario | undefined> {
    const again = yield* job(() => failureOf(setup, scenario));
    if (again?.identity !== failure.identity) return undefined;
    best = again;
    return again.scenario;
  }
  // The shrinker keeps the last step, so first find the step after which it fails.
  for (let cut = best.scenario.steps.length; cut > 0; cut = cut > 1 ? Math.ceil(cut / 2) : 0) {
    while (
      best.scenario.steps.length >= cut &&
      (yield* attempt({ ...best.scenario, steps: best.scenario.steps.slice(0, -cut) }))
    );
  }
  if (best.scenario.steps.length > 0) yield* shrinkWithin(budget, best.scenario, attempt);
  return best;
}
