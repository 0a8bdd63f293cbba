import { job, type Plan, type Task } from '../base/task.js';
import type { Operation } from '../describe/description.js';
import type { Setup } from '../run/setup.js';
import { Subject } from '../run/subject.js';
import { runOf } from '../scenario/scenario.js';
import { sizeOf } from '../state/snapshot.js';
import { runClean } from '../trial/clean-run.js';
import { viewIfSmall } from '../trial/probes.js';

const LENGTH = 16;

function* grows(setup: Setup, operation: Operation): Task<boolean> {
  const { whole } = yield* runClean(setup, runOf(operation, LENGTH));
  const subject = new Subject(setup);
  try {
    yield* subject.build(whole.random, whole.steps, 0);
    const before = sizeOf(viewIfSmall(subject));
    yield* subject.replay(whole.steps, whole.length);
    return sizeOf(viewIfSmall(subject)) >= before + LENGTH / 2;
  } finally {
    yield* subject.close();
  }
}

const known = new WeakMap<Setup, ReadonlySet<Operation>>();

/** The operations of which a run makes a fresh subject larger. Only those can reach the states that take many steps. */
export function* growingOperations(setup: Setup): Plan<ReadonlySet<Operation>> {
  const cached = known.get(setup);
  if (cached) return cached;
  const growing = new Set<Operation>();
  for (const operation of setup.description.operations)
    if (yield* job(() => grows(setup, operation))) growing.add(operation);
  known.set(setup, growing);
  return growing;
}
