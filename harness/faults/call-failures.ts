import { nodeProcess } from '../base/realm.js';
import { isThenable } from '../base/task.js';
import type { Callable, CallOptions, Failure, Way, WrapOptions } from './failure.js';
import { throwFrom } from './injected-fault.js';

/** One way in which a call of a function can fail. */
export interface CallFailure extends Failure {
  readonly way: Way;
  readonly isAfterBody: boolean;
}

export const WAYS: readonly Way[] = ['throw', 'rejection', 'callback', 'stall', 'late'];
const DELAYS = new Set<Way>(['stall', 'late']);
const AFTER_BODY = ' after its body';

const ALL = [false, true].flatMap((isAfterBody) =>
  WAYS.filter((way) => !isAfterBody || !DELAYS.has(way)).map(
    (way): CallFailure => ({ name: isAfterBody ? way + AFTER_BODY : way, lasts: 'at its site', way, isAfterBody }),
  ),
);
export const BY_THROW = ALL.slice(0, 1);
const USUAL = ALL.slice(0, 2);

export function isAfterBody(failure: string): boolean {
  return failure.endsWith(AFTER_BODY);
}

export function isAsyncFunction(fn: Callable): boolean {
  return Reflect.get(fn, Symbol.toStringTag) === 'AsyncFunction';
}

export function statedWays({ as = [] }: WrapOptions): readonly Way[] {
  return typeof as === 'string' ? [as] : as;
}

/** How a call may be failed, as far as is known before it has been made. */
export function possibleFailures(
  options: CallOptions | undefined,
  fn: Callable,
  args: ArrayLike<unknown>,
): CallFailure[] {
  if (options === undefined) return USUAL;
  const { when = 'before', madeBy } = options;
  let ways = statedWays(options).filter((way) => way !== 'callback' || typeof args[args.length - 1] === 'function');
  // One option serves all the methods of an object, and some of them may return no promise.
  if (madeBy === 'methods' && !ways.includes('throw') && !ways.includes('callback'))
    ways = [
      ...(ways.length > 0 ? ways : (['rejection'] as const)),
      ...(isAsyncFunction(fn) ? [] : (['throw'] as const)),
    ];
  else if (ways.length === 0) ways = ['throw', 'rejection'];
  return ALL.filter(
    (failure) =>
      ways.includes(failure.way) &&
      (when === 'both' || DELAYS.has(failure.way) || failure.isAfterBody === (when === 'after')),
  );
}

/** Those of them that fit a call which gave a promise, or did not. */
export function fittingFailures(
  possible: CallFailure[],
  options: CallOptions | undefined,
  isPromise: boolean,
): CallFailure[] {
  if (options === undefined) return isPromise ? USUAL : BY_THROW;
  const stated = statedWays(options);
  const canReject = possible.some(({ way }) => way === 'rejection');
  const onlyRejects = stated.length > 0 && !stated.includes('throw') && possible.some(({ way }) => way !== 'throw');
  const fitting = possible.filter((failure) =>
    isPromise
      ? failure.way !== 'throw' || !(onlyRejects || (failure.isAfterBody && canReject))
      : failure.way !== 'rejection' && !DELAYS.has(failure.way),
  );
  return fitting.length > 0 ? fitting : possible.filter(({ way }) => !DELAYS.has(way));
}

/**
 * Fails a call. `run` runs its body with some arguments, and `fire` gives the error at the moment of the fault.
 * `late` takes the function that lets a late promise settle.
 */
export function failCall(
  failure: CallFailure,
  run: (args: unknown[]) => unknown,
  args: unknown[],
  fire: () => unknown,
  late: (() => void)[],
): unknown {
  const { way } = failure;
  const callback = args.at(-1) as Callable;
  const fail = (): never => throwFrom(fire());
  if (DELAYS.has(way)) {
    fire();
    if (way === 'stall') return new Promise(() => {});
    const result = run(args);
    if (!isThenable(result)) return result;
    result.then(undefined, () => {});
    return new Promise((resolve) => late.push(() => resolve(result)));
  }
  if (!failure.isAfterBody) {
    if (way === 'callback') return nodeProcess.nextTick(callback, fire());
    return way === 'throw' ? fail() : Promise.reject(fire());
  }
  if (way === 'callback') return run([...args.slice(0, -1), () => callback(fire())]);
  let result: unknown;
  try {
    result = run(args);
  } catch {
    // The fault takes the place of its own error.
  }
  if (way === 'rejection') return Promise.resolve(result).then(fail, fail);
  if (isThenable(result)) result.then(undefined, () => {});
  return fail();
}
