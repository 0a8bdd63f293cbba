import type { Task } from '../base/task.js';
import type { Observation, RunRecord } from '../judge/evidence.js';
import { isPlainlyRolledBack } from '../judge/judge.js';
import type { RunRequest } from '../run/run-request.js';
import { record, type Watch } from './record.js';
import { flawOnReopening } from './reopen.js';
import { type Attempt, siteOf } from './trial-step.js';

/** A run with a failed step, and the clean run without that step in which as much time passes. */
export interface FailedRun {
  readonly actual: RunRecord;
  readonly ifSkipped: RunRecord;
}

/** Fails a step, and records what is left. Gives nothing if the step did not come to the point. */
export function* runAttempt(attempt: Attempt, watch?: Watch): Task<FailedRun | undefined> {
  const { at, injection } = attempt;
  // Before the fault, which may damage a module.
  yield* at.ifSkipped();
  at.session.latest = attempt;
  const run = yield* runFailing(attempt, {}, watch);
  return injection && run.actual.now.failedSites === undefined ? undefined : run;
}

/** A run that is watched is the one to be reported, so it gets the full time to end. */
export function* runFailing(
  attempt: Attempt,
  { between, alignment }: Pick<RunRequest, 'between' | 'alignment'>,
  watch?: Watch,
): Task<FailedRun> {
  const { at, injection } = attempt;
  const { session } = at;
  const { prefix, step } = at.clean;
  let risk = watch ? 'high' : session.hangs.riskAt(step.operation.name, siteOf(attempt));
  const now = yield* record(
    session,
    { prefix, step, risk, injection, between, alignment, later: [] },
    watch ?? session.watch,
  );
  if (now.left && !now.flaw && !now.poisoned) now.flaw = yield* flawOnReopening(attempt, now);
  const futures: Observation[] = [];
  const actual = { now, futures };
  const isAligned = !now.flaw && !injection?.isLimited && session.simulation.mode.clock !== 'real';
  const ifSkipped = yield* at.ifSkipped(isAligned ? (alignment?.total ?? now.took) : 0);
  if (now.flaw || now.poisoned || injection?.isLimited || (injection && !now.failedSites)) return { actual, ifSkipped };
  if (risk === 'high' && !watch && isPlainlyRolledBack(session.description, actual, ifSkipped)) risk = 'low';
  for (const later of at.futures) {
    futures.push(yield* record(session, { prefix, step, risk, injection, between, alignment, later }, session.watch));
    if (futures.at(-1)!.flaw) break;
  }
  return { actual, ifSkipped };
}
