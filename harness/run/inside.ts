import type { Task } from '../base/task.js';
import { findShared, GraphWalk } from '../state/hidden-state.js';
import type { Prefix } from './run-request.js';
import { Setup } from './setup.js';
import { Subject } from './subject.js';

/** A walk through a subject that also enters its closures and its weak entries. */
export function walkInside({ value, environment, setup }: Subject): GraphWalk {
  return new GraphWalk(value, setup.ignored, { weakKeys: environment.weakKeys, shared: setup.shared });
}

function* after(setup: Setup, { random, steps, length }: Prefix): Task<Subject> {
  const subject = new Subject(setup, true);
  try {
    yield* subject.build(random, steps, length);
    return subject;
  } finally {
    yield* subject.close();
  }
}

const samples = new WeakMap<Setup, Subject | undefined>();

/** Adds what two subjects have in common after some steps. Gives one that is done with, unless it has nothing hidden. */
export function* addShared(setup: Setup, prefix: Prefix): Task<Subject | undefined> {
  const [first, second] = [yield* after(setup, prefix), yield* after(setup, prefix)];
  const walk = walkInside(first);
  findShared(setup.shared, walk, walkInside(second));
  return walk.hidden.length > 0 ? first : undefined;
}

/** The same, once in a check. */
export function* learnShared(setup: Setup, prefix: Prefix): Task<Subject | undefined> {
  if (!samples.has(setup)) samples.set(setup, yield* addShared(setup, prefix));
  return samples.get(setup);
}

/** The hidden values that the target names in `.reveal()`. */
export function revealedIn(subject: Subject): Record<string, unknown> {
  const { hidden } = walkInside(subject).finish();
  return Object.fromEntries(
    subject.setup.description.revealed.map((wanted) => {
      const values = [...new Set(hidden.filter(({ name }) => name === wanted).map(({ value }) => value))];
      return [wanted, values.length > 1 ? values : values[0]];
    }),
  );
}
