import { now } from '../base/real-time.js';
import type { Violation } from '../base/result.js';
import { runPlan } from '../run/driver.js';
import { Inconsistency } from '../run/inconsistency.js';
import { restoreScenario } from '../scenario/stored-steps.js';
import type { Session } from '../trial/trial-step.js';
import { confirm, CUT_SHORT, recognizerOf, shrinkViolation, storedByValue } from './shrink-violation.js';

const ONLY_ONCE = 'It shows only once in a process, so it was not shrunk.';

/** Shrinks a violation for at most `budget` replayed steps and `time` milliseconds, and confirms what is left. */
export async function finishViolation(
  session: Session,
  violation: Violation,
  budget: number,
  time: number,
): Promise<Violation> {
  const { description, host } = session;
  const original = restoreScenario(description, violation.replay);
  if (violation.kind === 'hang') session.hangs.noteHungSite(violation.operation, violation.site);
  if (time > 0) {
    const [deadline, wasAborted] = [now() + time, host.isAborted()];
    const shouldStop = (): boolean => now() > deadline || (!wasAborted && host.isAborted());
    const shrink = (): ReturnType<typeof shrinkViolation> =>
      shrinkViolation(session, violation, budget, recognizerOf(violation));
    const { scenario, isDone } = await runPlan(session, shrink, shouldStop);
    const shrunk = await runPlan(session, () => confirm(session, violation, scenario));
    if (shrunk) return isDone ? shrunk : { ...shrunk, notes: [...shrunk.notes, CUT_SHORT] };
  }
  const confirmed = await runPlan(session, () => confirm(session, violation, original));
  if (confirmed) return time > 0 ? { ...confirmed, notes: [...confirmed.notes, CUT_SHORT] } : confirmed;
  const { operation, site, message } = violation;
  // A module that counts its users adds its listener only for the first, so this leak shows once in a process.
  if (violation.kind === 'leak' && message.includes('on process'))
    return storedByValue(description, { ...violation, notes: [ONLY_ONCE] });
  throw Inconsistency.between(
    description.name,
    `after a failure of "${operation}" at "${site}", ${message}; but only the first time`,
  );
}
