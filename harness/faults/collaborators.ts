import { types } from 'node:util';
import { standIns } from '../state/stand-ins.js';
import type { Callable, WrapOptions } from './failure.js';
import type { Injector } from './injector.js';
import { wrap } from './wrap.js';

/** A view of `object` in which every method is a site. Calls that the object makes on itself are not. */
export function fallibleMethods(injector: Injector, site: string, object: object, options?: WrapOptions): object {
  const wrappers = new Map<PropertyKey, { method: unknown; wrapper: Callable }>();
  // A proxy may not answer differently from a frozen object, so it stands on a copy of one.
  const base: object = Object.isFrozen(object)
    ? Object.setPrototypeOf({ ...object }, Object.getPrototypeOf(object))
    : object;

  const wrapMethod = (key: string | symbol, method: Callable): Callable => {
    // The real object is the receiver: private fields and built-ins refuse a proxy.
    const bound: Callable = (...args) => {
      const result = Reflect.apply(method, object, args);
      return result === object ? proxy : result;
    };
    Object.setPrototypeOf(bound, Object.getPrototypeOf(method));
    Object.defineProperties(bound, { name: { value: method.name }, length: { value: method.length } });
    return wrap(
      injector,
      `${site}.${typeof key === 'symbol' ? key.description : key}`,
      bound,
      options && { ...options, orThrow: true },
    );
  };

  const proxy: object = new Proxy(base, {
    get(_base, key): unknown {
      const method: unknown = Reflect.get(object, key);
      if (typeof method !== 'function' || key === 'constructor') return method;
      if (method === Reflect.get(Object.prototype, key)) return method;
      if (wrappers.get(key)?.method !== method)
        wrappers.set(key, { method, wrapper: wrapMethod(key, method as Callable) });
      return wrappers.get(key)!.wrapper;
    },
    set: (_base, key, value): boolean => Reflect.set(object, key, value),
  });
  standIns.set(proxy, object);
  return proxy;
}

type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;

/** A generator that throws runs its `finally` blocks. Where resources are counted, one that is failed must too. */
function fallibleNext(injector: Injector, site: string, source: AnyIterator, options?: WrapOptions): Callable {
  const next = wrap(injector, site, source.next.bind(source) as Callable, options);
  if (!types.isGeneratorObject(source)) return next;
  return (...args) => {
    const earlierFaults = injector.failedSites?.length ?? 0;
    try {
      return next(...args);
    } finally {
      const hasFailedHere = injector.failedSites?.[earlierFaults] === site;
      if (hasFailedHere && injector.ledger) void source.return(undefined);
    }
  };
}

/** Each `next` is a point, the one that reports the end included. A failed one consumes nothing. */
export function fallibleIterable(injector: Injector, site: string, iterable: object, options?: WrapOptions): object {
  const fallible = {};
  for (const key of [Symbol.iterator, Symbol.asyncIterator]) {
    const open: unknown = Reflect.get(iterable, key);
    if (typeof open !== 'function') continue;
    Reflect.set(fallible, key, () => {
      const source = Reflect.apply(open, iterable, []) as AnyIterator;
      const iterator = {
        next: fallibleNext(injector, site, source, options),
        ...(source.return && { return: source.return.bind(source) }),
        ...(source.throw && { throw: source.throw.bind(source) }),
        [key]: (): unknown => iterator,
      };
      return iterator;
    });
  }
  return fallible;
}
