import { letTimePass } from '../base/real-time.js';
import type { Replay } from '../base/result.js';
import { job, type Plan } from '../base/task.js';
import { tour } from '../scenario/scenario.js';
import { restoreScenario } from '../scenario/stored-steps.js';
import { recordScenario, recordsDisagree } from '../trial/clean-record.js';
import { Session } from '../trial/trial-step.js';

/** How a process begins, where an earlier one was spoilt by a step's own throw. */
export interface Opening {
  /** Steps to run before any has thrown. */
  readonly steps?: Replay;
  /** Nothing else is surveyed, since that would damage a module again. */
  readonly isAll?: boolean;
}

const LENGTHS = [1, 2, 4, 8];

/** Records the first steps of a process, up to one that throws. They tell later whether a throw did damage. */
export function* recordOpening(session: Session, seed: number, { steps }: Opening): Plan<void> {
  const { module, description } = session;
  const whole = steps ? restoreScenario(description, steps) : tour(description.operations, seed, LENGTHS.at(-1)!);
  module.references = [];
  for (const count of steps ? [whole.steps.length] : LENGTHS) {
    const scenario = { ...whole, steps: whole.steps.slice(0, count) };
    const once = yield* job(() => recordScenario(session, scenario));
    if (once.run.steps.some(({ ended }) => ended === 'threw')) return;
    letTimePass();
    const again = yield* job(() => recordScenario(session, scenario));
    module.references = recordsDisagree(description, once, again) ? [] : [again];
    if (module.references.length === 0) return;
  }
}
