import type { Violation } from '../base/result.js';
import { OWN_THROW } from '../base/sites.js';
import { job, type Plan } from '../base/task.js';
import type { Finding } from '../judge/evidence.js';
import { Inconsistency } from '../run/inconsistency.js';
import { oneAtATime } from '../scenario/overlapping-steps.js';
import type { Scenario } from '../scenario/step.js';
import { restoreScenario } from '../scenario/stored-steps.js';
import { recordScenario } from '../trial/clean-record.js';
import { type Contamination, contaminationBy, contaminationIn } from '../trial/contamination.js';
import { DamagedByThrow } from '../trial/module-watch.js';
import { Session } from '../trial/trial-step.js';
import { describeViolation } from './describe-violation.js';
import { provoke } from './provoke.js';
import { shrinkWithin } from './shrink-violation.js';

/**
 * Tries steps until some damage a module, and describes those. Steps that end the process never come back, and the
 * parent reads them from the trace. Either way this process is spent, so it finds at most one simpler witness.
 */
export function* reproduceDamage(
  session: Session,
  budget: number,
  violation: Violation,
  wantsSimpler: boolean,
): Plan<Violation | undefined> {
  const { module, description } = session;
  let found: Contamination | undefined;
  let isSpent = false;
  module.isWary = true;

  function* damage(): Plan<Finding | undefined> {
    found = yield* contaminationIn(session);
    return found?.finding;
  }

  function* attempt(scenario: Scenario): Plan<undefined> {
    try {
      const harmless = violation.site === OWN_THROW ? { ...scenario, steps: scenario.steps.slice(0, -1) } : scenario;
      module.scenario = undefined;
      module.scenario = yield* job(() => recordScenario(session, oneAtATime(harmless)));
      // Steps that do it without any failure share their state by mistake.
      isSpent = (yield* job(() => module.change())) !== undefined;
      if (!isSpent) yield* provoke(session, scenario, violation, damage);
    } catch (error) {
      if (!(error instanceof Inconsistency)) throw error;
      if (error instanceof DamagedByThrow) found = contaminationBy(session, error);
      else yield* damage();
    }
  }

  const start = restoreScenario(description, violation.replay);
  if (!wantsSimpler) yield* attempt(start);
  else yield* shrinkWithin(budget, start, attempt, () => isSpent || found !== undefined);
  const described = found && describeViolation(found.attempt, found.finding, violation.found);
  return described?.kind === violation.kind && described.site === violation.site ? described : undefined;
}
