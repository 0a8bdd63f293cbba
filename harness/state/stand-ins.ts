/** The real object behind each proxy that the harness hands out. The state is read from the real one. */
export const standIns: WeakMap<object, object> = new WeakMap();

/** Marks an object of the harness that a subject may hold on to. It is no part of the state. */
export const HARNESS_OBJECT: unique symbol = Symbol('panic-check.object');

/** Holds the site's name on a wrapper, so that it is neither counted twice nor taken for a user's closure. */
export const WRAPPED_SITE: unique symbol = Symbol.for('panic-check.site');

/** Marks a function that stands in for one of Node's, so that instrumented code does not take it for a user's. */
export const BUILT_IN: unique symbol = Symbol.for('panic-check.built-in');
