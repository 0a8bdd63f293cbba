import { isThenable, type Task } from '../base/task.js';
import { finishesWithin } from '../run/guard.js';
import { Setup } from '../run/setup.js';
import { Subject } from '../run/subject.js';
import { capture } from '../state/capture.js';
import { sameGraph, sameValue } from '../state/compare.js';
import type { Snapshot } from '../state/snapshot.js';
import type { CleanStep } from '../trial/clean-run.js';
import { spreadIterator, viewIfSmall } from '../trial/probes.js';

const LOOP_MS = 250;

/** Reads the state that is compared, in the middle of a step. Nothing if it cannot be read there. */
export type StateReader = (subject: Subject) => { state: Snapshot } | undefined;

const byDefaultView: StateReader = (subject) => ({ state: viewIfSmall(subject) });

const byObserver: StateReader = (subject) => {
  let reading: ReturnType<StateReader>;
  // A structure that is half rewired may make it throw or loop.
  finishesWithin(LOOP_MS, () => {
    try {
      const value = spreadIterator(subject.setup.description.observe!(subject.value));
      if (isThenable(value)) value.then(undefined, () => {});
      else reading = { state: capture(value, {}) };
    } catch {
      reading = undefined;
    }
  });
  return reading;
};

/** The observer, unless it is async or consumes the subject. The default view then stands in for it. */
export function* stateReaderAfter(setup: Setup, { prefix, step }: CleanStep): Task<StateReader> {
  if (!setup.description.observe) return byDefaultView;
  const subject = new Subject(setup);
  try {
    yield* subject.build(prefix.random, prefix.steps, prefix.length);
    const leavesAsItIs = (): boolean => {
      const view = viewIfSmall(subject);
      const [first, second] = [byObserver(subject), byObserver(subject)];
      return first !== undefined && sameValue(first.state, second?.state) && sameGraph(view, viewIfSmall(subject));
    };
    const before = yield* subject.call(0, leavesAsItIs, 'none');
    if (before.how !== 'returned' || !before.value) return byDefaultView;
    yield* subject.replay([step], 1);
    const after = yield* subject.call(0, leavesAsItIs, 'none');
    return after.how === 'returned' && after.value ? byObserver : byDefaultView;
  } finally {
    yield* subject.close();
  }
}
