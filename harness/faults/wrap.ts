import { inFlight, runningFlight } from '../context/running.js';
import { WRAPPED_FUNCTION, WRAPPED_SITE } from '../state/stand-ins.js';
import type { Callable, CallOptions } from './failure.js';
import type { Injector } from './injector.js';

export function wrap(injector: Injector, site: string, fn: Callable, options: CallOptions | undefined): Callable {
  // A queue may call one step's job from another's. A listener that outlives its step belongs to whoever calls it.
  const flight = injector.interleaving && runningFlight();
  const wrapper = withLength(fn.length, (self, args, constructing) => {
    const run = constructing ? constructorOf(fn) : fn;
    if (flight && !flight.ending && injector.armed)
      return inFlight(flight, () => injector.call(site, options, run, self, args));
    return injector.armed ? injector.call(site, options, run, self, args) : Reflect.apply(run, self, args);
  });
  if (fn.name !== '') Object.defineProperty(wrapper, 'name', { value: fn.name });
  // Some libraries treat an async function differently from a plain one.
  const kind: unknown = Object.getPrototypeOf(fn);
  if (kind !== Function.prototype) Object.setPrototypeOf(wrapper, kind as object);
  // So that `instanceof` and `extends` work on a wrapped class.
  if (fn.prototype !== undefined) wrapper.prototype = fn.prototype;
  const marked = wrapper as Callable & { [WRAPPED_SITE]: string; [WRAPPED_FUNCTION]: Callable };
  marked[WRAPPED_SITE] = site;
  marked[WRAPPED_FUNCTION] = fn;
  return wrapper;
}

function constructorOf(fn: Callable): Callable {
  return (...args) => Reflect.construct(fn, args);
}

type Call = (self: unknown, args: ArrayLike<unknown>, constructing: boolean) => unknown;

/** Redefining `length` would cost more than the rest of a short trial, so the common lengths are spelled out. */
function withLength(length: number, call: Call): Callable {
  if (length === 1) {
    return function (_first) {
      return call(this, arguments, new.target !== undefined);
    };
  }
  if (length === 2) {
    return function (_first, _second) {
      return call(this, arguments, new.target !== undefined);
    };
  }
  if (length !== 0) return Object.defineProperty(withLength(0, call), 'length', { value: length });
  return function () {
    return call(this, arguments, new.target !== undefined);
  };
}
