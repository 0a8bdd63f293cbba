/**
 * Work that is written once for sync and async subjects. It yields only the promises that it must wait for,
 * so with a synchronous subject it runs straight through.
 */
export type Task<T> = Generator<Promise<unknown>, T, unknown>;

/** Starts a task. It is started again if it had to be stopped, so it must change nothing but caches. */
export type Job<T> = () => Task<T>;

/** Hands out jobs one after another, and keeps the books on what they give. It calls no subject itself. */
export type Plan<T> = Generator<Job<unknown>, T, unknown>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  if (typeof value === 'object' ? value === null : typeof value !== 'function') return false;
  return typeof (value as { then?: unknown }).then === 'function';
}

export function* wait<T>(promise: Promise<T>): Task<T> {
  return (yield promise) as T;
}

export function* job<T>(start: Job<T>): Plan<T> {
  return (yield start) as T;
}

/** A plan that has nothing left to do. */
// oxlint-disable-next-line require-yield
export function* done<T>(value: T): Plan<T> {
  return value;
}
