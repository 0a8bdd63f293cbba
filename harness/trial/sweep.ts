import { job, type Plan, type Task } from '../base/task.js';
import { isAfterBody } from '../faults/call-failures.js';
import { Inconsistency } from '../run/inconsistency.js';
import { runClean } from './clean-run.js';
import { type CrashReader, sweepCrashes } from './crash-sweep.js';
import { runAttempt } from './failed-run.js';
import { followUps } from './schedules.js';
import { judgeAttempt } from './trial.js';
import type { Attempt, PlannedFault, TrialStep } from './trial-step.js';

/** Takes the trials of a sweep. */
export interface TrialReader extends CrashReader {
  /** Told of a point that a clean run passed once and no run since. */
  noteVanished?(attempt: Attempt): void;
}

const BY_ITSELF: PlannedFault = { injection: undefined, failing: [] };

/** The central loop: for each step, for each way in which it can fail, run it and judge what is left. */
export function* sweep(steps: Iterable<[TrialStep, PlannedFault[]]>, reader: TrialReader): Plan<void> {
  for (const [at, faults] of steps) {
    const waiting = (
      at.clean.ended === 'returned' && !at.clean.needsOwnTrial ? faults : [BY_ITSELF, ...faults]
    ).toReversed();
    for (let fault = waiting.pop(); fault; fault = waiting.pop()) {
      const attempt = { at, injection: fault.injection, failing: fault.failing };
      if (reader.skips?.(attempt)) continue;
      const run = yield* job(() => runAttempt(attempt));
      if (run === undefined) {
        // A body that outlasts its step is never failed.
        if (isAfterBody(fault.injection!.failure)) continue;
        if (at.clean.step.parts.length === 1) yield* job(() => refuseIfFickle(attempt));
        reader.noteVanished?.(attempt);
        continue;
      }
      const trial = yield* judgeAttempt(attempt, run);
      const next = followUps(trial, reader.schedules);
      // With nothing on its error path, a lone fault is what every schedule comes to.
      if ((next.length === 0 || reader.schedules.includes('once')) && (yield* reader.read(trial))) return;
      waiting.push(...next.reverse());
    }
    if (yield* sweepCrashes(at, reader)) return;
  }
}

/** A point that a module passes only the first time, as it fills a cache, is gone for good. Any other must be there. */
function* refuseIfFickle({ at: { session, clean }, injection }: Attempt): Task<void> {
  const { step, prefix } = clean;
  const { site, call } = injection!;
  const { steps } = yield* runClean(session, { random: prefix.random, steps: [step], later: [] }, { start: prefix });
  const visits = steps[0]?.points.filter((point) => point.site === site).length;
  if (visits !== undefined && visits < call) return;
  throw Inconsistency.between(
    session.description.name,
    `${step.text} makes call ${call} of "${site}" in one and not in the other`,
  );
}
