import { job, type Plan, type Task } from '../base/task.js';
import type { Operation } from '../describe/description.js';
import type { Prefix } from '../run/run-request.js';
import type { Setup } from '../run/setup.js';
import { Subject } from '../run/subject.js';
import { runOf } from '../scenario/scenario.js';
import { sizeOf } from '../state/snapshot.js';
import { recordClean, runClean } from '../trial/clean-run.js';
import { viewIfSmall } from '../trial/probes.js';

// The first steps are not counted: they may only replace what an empty subject shares with others.
const [FIRST, LENGTH] = [16, 64];
const LEAST_GROWTH = 16;

/** The observer counts too, since room that was set aside at the start fills up without growing. */
function* sizeAfter(setup: Setup, prefix: Prefix): Task<number> {
  const observed = setup.description.observe ? (yield* recordClean(setup, { prefix, later: [] })).state : undefined;
  const subject = new Subject(setup);
  try {
    yield* subject.build(prefix.random, prefix.steps, prefix.length);
    return sizeOf(viewIfSmall(subject)) + sizeOf(observed);
  } finally {
    yield* subject.close();
  }
}

function* grows(setup: Setup, operation: Operation): Task<boolean> {
  const { whole } = yield* runClean(setup, runOf(operation, LENGTH));
  const before = yield* sizeAfter(setup, { ...whole, length: Math.min(FIRST, whole.length) });
  return (yield* sizeAfter(setup, whole)) >= before + LEAST_GROWTH;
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
