import { types } from 'node:util';
import type { Task } from '../base/task.js';
import type { Injection } from '../faults/injector.js';
import { walkInside } from '../run/inside.js';
import type { Prefix } from '../run/run-request.js';
import { Setup } from '../run/setup.js';
import { Subject } from '../run/subject.js';
import { capture } from '../state/capture.js';
import { classInfo, isIterator } from '../state/class-info.js';
import { sameGraph } from '../state/compare.js';
import { differences } from '../state/differences.js';
import { GraphWalk } from '../state/hidden-state.js';
import { NO_PATTERNS } from '../state/ignore.js';
import type { Snapshot } from '../state/snapshot.js';
import type { CleanStep } from '../trial/clean-run.js';
import { viewIfSmall } from '../trial/probes.js';

/** What a step changed in a subject: the names of hidden values, and the first place in its default view. */
export interface Changes {
  readonly hidden: string[];
  readonly visible: string | undefined;
}

type Reading = Map<object, Map<string, Snapshot>>;

/** By the object that holds it, each hidden value, without the objects in it that are seen in other ways. */
function readHidden(subject: Subject): Reading {
  const { met: visible } = new GraphWalk(subject.value, NO_PATTERNS).finish();
  const leavesOut = (object: object): boolean => visible.has(object) || subject.setup.shared.has(object);
  const { met, hidden } = walkInside(subject).finish();
  const reading: Reading = new Map([...met].map((holder) => [holder, new Map()]));
  const snapshots = new Map<unknown, Snapshot>();
  // Of two variables with one name, the inner comes first.
  for (const { holder, name, value } of hidden.toReversed()) {
    if (!snapshots.has(value)) snapshots.set(value, capture(value, { thorough: true, leavesOut }));
    reading.get(holder)!.set(name, snapshots.get(value));
  }
  return reading;
}

/** Closures that have come or gone show in whatever holds them. */
function changedNames(before: Reading, after: Reading): string[] {
  return [...before].flatMap(([holder, was]) => {
    // A promise that has settled meanwhile holds a result, and no state.
    const is = (!(types.isPromise(holder) && was.size === 0) && after.get(holder)) || was;
    return [...was.keys(), ...is.keys()].filter((name) => !sameGraph(was.get(name), is.get(name)));
  });
}

/** Runs a step, with a fault if one is given. `other` is a subject that is done with, unless subjects hide nothing. */
export function* changesBy(
  setup: Setup,
  { prefix, step }: CleanStep,
  injection: Injection | undefined,
  other: Subject | undefined,
): Task<Changes> {
  const subject = new Subject(setup, other !== undefined);
  const read = (): Reading[] => (other ? [subject, other].map(readHidden) : []);
  try {
    yield* subject.build(prefix.random, prefix.steps, prefix.length);
    const [view, before] = [viewIfSmall(subject), read()];
    if (injection) subject.injector.arm(injection);
    yield* subject.call(step.random, () => step.run(subject.value, subject.faults), 'none');
    subject.injector.disarm();
    // What changed for the other subject too is the module's, as a counter of ids is.
    const [own = [], shared = []] = read().map((after, index) => changedNames(before[index]!, after));
    const hidden = own.filter((name) => !shared.includes(name) && !setup.description.revealed.includes(name));
    return { hidden: [...new Set(hidden)], visible: differences(view, viewIfSmall(subject))[0]?.path };
  } finally {
    yield* subject.close();
  }
}

/** The classes of the native handles that a subject holds after some steps, and the operations that return iterators. */
export function* unreadParts(
  setup: Setup,
  { random, steps, length }: Prefix,
): Task<{ handles: string[]; iterating: string[] }> {
  const subject = new Subject(setup);
  try {
    yield* subject.build(random, steps, 0);
    const iterating: string[] = [];
    for (const step of steps.slice(0, length)) {
      const ending = yield* subject.call(step.random, () => step.run(subject.value, subject.faults), 'none');
      const value = ending.how === 'returned' && ending.value;
      if (typeof value === 'object' && value !== null && isIterator(value)) iterating.push(step.operation.name);
    }
    const own = [...walkInside(subject).finish().met].filter((object) => !setup.shared.has(object));
    const handles = [...new GraphWalk(subject.value, setup.ignored).finish().met, ...own]
      .filter((object) => classInfo(object).isHandle && object !== process.stdout && object !== process.stderr)
      .map(classInfo)
      .map(({ builtin, name }) => (builtin === 'dom' ? 'DOM' : name));
    // What is written through one of these shows in the directory.
    return { handles: handles.filter((name) => name !== 'FileHandle' || !subject.environment.disk), iterating };
  } finally {
    yield* subject.close();
  }
}
