import { job, type Plan } from '../base/task.js';
import { strangeThrows } from '../judge/damage.js';
import { isPlainlyRolledBack, judge, ROLLED_BACK, type Verdict } from '../judge/judge.js';
import { mayBeOnlyTiming, withoutTiming } from '../judge/timing.js';
import type { FailedRun } from './failed-run.js';
import { alignedEvidence, gatherEvidence } from './gather-evidence.js';
import type { Attempt } from './trial-step.js';

export interface Trial extends Attempt, FailedRun {
  readonly verdict: Verdict;
}

/** Gives the judge a failed run, and the clean runs that it takes to judge it. */
export function* judgeAttempt(attempt: Attempt, run: FailedRun): Plan<Trial> {
  const { at, injection, failing } = attempt;
  const { session } = at;
  const { actual, ifSkipped } = run;
  if (isPlainlyRolledBack(session.description, actual, ifSkipped))
    return { at, injection, failing, actual, ifSkipped, verdict: ROLLED_BACK };
  const evidence = yield* job(() => gatherEvidence(attempt, run));
  yield* session.throws.decide(session, strangeThrows(evidence));
  let verdict = judge(session.description, evidence);
  for (const together of session.simulation.mode.clock === 'real' ? [] : (['start', 'end'] as const)) {
    const aligned =
      mayBeOnlyTiming(evidence, verdict) && (yield* job(() => alignedEvidence(attempt, evidence, together)));
    if (aligned) verdict = withoutTiming(evidence, verdict, judge(session.description, aligned));
  }
  return { ...attempt, ...run, verdict };
}
