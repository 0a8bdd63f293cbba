import { CheckError } from '../base/check-error.js';
import { isCrashSchedule } from '../base/options.js';
import { job, type Plan } from '../base/task.js';
import { crashesOf, injectionOf } from '../crash/crashes.js';
import { recordJournal } from '../crash/record-journal.js';
import { NO_RESTART } from '../describe/description-mistakes.js';
import { tryCrash } from './crash-trial.js';
import type { Schedules } from './schedules.js';
import type { Trial } from './trial.js';
import type { Attempt, TrialStep } from './trial-step.js';

export interface CrashReader {
  readonly schedules: Schedules;
  /** Whether an attempt is left out. */
  skips?(attempt: Attempt): boolean;
  /** Told of each step that is crashed, and of how many of its disks are not tried. */
  noteCrashed?(at: TrialStep, leftOut: number): void;
  /** True ends the sweep. */
  read(trial: Trial): Plan<boolean>;
}

/** For each disk that a crash of this step can leave, restart on it and judge what is found. True ends the sweep. */
export function* sweepCrashes(at: TrialStep, reader: CrashReader): Plan<boolean> {
  const schedules = reader.schedules.filter(isCrashSchedule);
  // Overlapping calls have no one state before them and one after.
  if (schedules.length === 0 || at.clean.step.parts.length > 1) return false;
  const { session, clean, futures } = at;
  const { name, restart } = session.description;
  if (restart === undefined) throw new CheckError('usage', `Target "${name}" cannot be checked.\n${NO_RESTART}`);
  const { prefix, step, ended } = clean;
  const recording = yield* job(() => recordJournal(session, prefix, step, ended !== 'threw'));
  const { crashes, leftOut } = crashesOf(recording, schedules, restart.isDurable, step.random);
  let skipped = 0;
  for (const [index, crash] of crashes.entries()) {
    const attempt = { at, injection: injectionOf(crash), failing: [] };
    // Disks are many and much alike, so they take turns with the sequences of later steps.
    const later = futures[(index + Math.abs(step.random)) % futures.length] ?? [];
    if (reader.skips?.(attempt)) skipped++;
    else if (yield* reader.read(yield* tryCrash(attempt, later))) return true;
  }
  reader.noteCrashed?.(at, leftOut + skipped);
  return false;
}
