import { mixSeeds } from '../base/random.js';
import { letTimePass } from '../base/real-time.js';
import { job, type Plan } from '../base/task.js';
import { tour } from '../scenario/scenario.js';
import { recordScenario, recordsDisagree } from '../trial/clean-record.js';
import { Session } from '../trial/trial-step.js';

/** The first steps that a process runs, before any has thrown. What they show tells later whether a throw did damage. */
export interface Opening {
  /** Chooses the steps. */
  readonly order: number;
  /** Only this many are run, and nothing else is surveyed: for a target whose clean runs damage a module. */
  readonly length?: number | undefined;
}

const LENGTHS = [1, 2, 4, 8];

export function* recordOpening(session: Session, seed: number, { order, length }: Opening): Plan<void> {
  const { module, description } = session;
  const { operations } = description;
  const first = order % operations.length;
  const whole = tour(
    [...operations.slice(first), ...operations.slice(0, first)],
    mixSeeds(seed, order),
    LENGTHS.at(-1)!,
  );
  module.references = [];
  for (const count of length === undefined ? LENGTHS : [length]) {
    const scenario = { ...whole, steps: whole.steps.slice(0, count) };
    const once = yield* job(() => recordScenario(session, scenario));
    if (once.run.steps.some(({ ended }) => ended === 'threw')) return;
    letTimePass();
    const again = yield* job(() => recordScenario(session, scenario));
    module.references = recordsDisagree(description, once, again) ? [] : [again];
    if (module.references.length === 0) return;
  }
}
