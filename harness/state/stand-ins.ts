/** Marks an object of the harness that a subject may hold on to. It is no part of the state. */
export const HARNESS_OBJECT: unique symbol = Symbol('panic-check.object');

/** Keeps what a function or a weak collection of the harness holds from being taken for a subject's. */
export function harnessOwn<Own extends object>(own: Own): Own {
  (own as { [HARNESS_OBJECT]?: true })[HARNESS_OBJECT] = true;
  return own;
}

/** The real object behind each proxy that the harness hands out. The state is read from the real one. */
export const standIns: WeakMap<object, object> = harnessOwn(new WeakMap());

/** Holds the site's name on a wrapper, so that it is neither counted twice nor taken for a user's closure. */
export const WRAPPED_SITE: unique symbol = Symbol.for('panic-check.site');

/** Holds the user's function on a wrapper. */
export const WRAPPED_FUNCTION: unique symbol = Symbol('panic-check.function');

/** Marks a function that stands in for one of Node's, so that instrumented code does not take it for a user's. */
export const BUILT_IN: unique symbol = Symbol.for('panic-check.built-in');

/** False for the symbols of the harness, which it also puts on requests, streams and functions that a subject holds. */
export function isSubjectsKey(key: string | symbol): boolean {
  return typeof key === 'string' || !key.description?.startsWith('panic-check.');
}
