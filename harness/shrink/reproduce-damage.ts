import type { Violation } from '../base/result.js';
import type { Plan } from '../base/task.js';
import type { Finding } from '../judge/evidence.js';
import { Inconsistency } from '../run/inconsistency.js';
import type { Scenario } from '../scenario/step.js';
import { restoreScenario } from '../scenario/stored-steps.js';
import { type CleanRecord, contaminationIn } from '../trial/clean-record.js';
import type { Session } from '../trial/trial-step.js';
import { describeViolation } from './describe-violation.js';
import { provoke } from './provoke.js';
import { shrinkWithin } from './shrink-violation.js';

/**
 * Tries steps until some damage a module, and describes those. Steps that end the process never come back, and the
 * parent reads them from the trace. Either way this process is spent, so it finds at most one simpler witness.
 */
export function* reproduceDamage(
  session: Session,
  reference: CleanRecord,
  budget: number,
  violation: Violation,
  wantsSimpler: boolean,
): Plan<Violation | undefined> {
  let found: Violation | undefined;

  function* damage(): Plan<Finding | undefined> {
    const finding = yield* contaminationIn(session, reference);
    if (finding) found = describeViolation(session.latest!, finding, violation.found);
    return finding;
  }

  function* attempt(scenario: Scenario): Plan<undefined> {
    try {
      yield* provoke(session, scenario, violation, damage);
    } catch (error) {
      if (!(error instanceof Inconsistency)) throw error;
      yield* damage();
    }
  }

  const start = restoreScenario(session.description, violation.replay);
  if (!wantsSimpler) yield* attempt(start);
  else yield* shrinkWithin(budget, start, attempt, () => found !== undefined);
  return found?.kind === violation.kind && found.site === violation.site ? found : undefined;
}
