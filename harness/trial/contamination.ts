import { job, type Plan } from '../base/task.js';
import type { Finding } from '../judge/evidence.js';
import { Restart } from '../run/driver.js';
import { DamagedByThrow } from './module-watch.js';
import { type Attempt, Session, TrialStep } from './trial-step.js';
import { doubtfulAims } from './trial.js';

/** A failure that has damaged module-level state. */
export interface Contamination {
  readonly attempt: Attempt;
  readonly finding: Finding;
}

/** Finds out whether the latest failure, or one before it, has damaged module-level state. */
export function* contaminationIn({ module, latest, description }: Session): Plan<Contamination | undefined> {
  const change = latest && (yield* job(() => module.change()));
  if (!change) return undefined;
  if (yield* job(() => module.isOnlyTime())) throw new Restart();
  const message = `fresh subjects misbehave afterwards: ${change}`;
  const isDoubtful = doubtfulAims(description, latest.injection).length > 0;
  return {
    attempt: latest,
    finding: { kind: 'contaminated', message, later: [], ...(isDoubtful && { gap: 'unconfirmed' }) },
  };
}

export function contaminationBy(session: Session, { clean, message, thrown }: DamagedByThrow): Contamination {
  return {
    attempt: { at: new TrialStep(session, clean, []), injection: undefined, failing: [] },
    finding: { kind: 'contaminated', message, later: [], error: thrown },
  };
}
