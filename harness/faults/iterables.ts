import { types } from 'node:util';
import { harnessOwn } from '../state/stand-ins.js';
import type { Callable, WrapOptions } from './failure.js';
import { Injector } from './injector.js';
import { wrap } from './wrap.js';

type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;

/** A generator that throws runs its `finally` blocks. Where resources are counted, one that is failed must too. */
function fallibleNext(injector: Injector, site: string, source: AnyIterator, options?: WrapOptions): Callable {
  const next = wrap(injector, site, source.next.bind(source) as Callable, { ...options, madeBy: 'iterable' });
  if (!types.isGeneratorObject(source)) return next;
  return harnessOwn((...args) => {
    const earlierFaults = injector.failedSites?.length ?? 0;
    try {
      return next(...args);
    } finally {
      const hasFailedHere = injector.failedSites?.[earlierFaults] === site;
      if (hasFailedHere && injector.ledger) void source.return(undefined);
    }
  });
}

/** Each `next` is a point, the one that reports the end included. A failed one consumes nothing. */
export function fallibleIterable(injector: Injector, site: string, iterable: object, options?: WrapOptions): object {
  const fallible = {};
  for (const key of [Symbol.iterator, Symbol.asyncIterator]) {
    const open: unknown = Reflect.get(iterable, key);
    if (typeof open !== 'function') continue;
    Reflect.set(
      fallible,
      key,
      harnessOwn(() => {
        const source = Reflect.apply(open, iterable, []) as AnyIterator;
        const iterator = {
          next: fallibleNext(injector, site, source, options),
          ...(source.return && { return: source.return.bind(source) }),
          ...(source.throw && { throw: source.throw.bind(source) }),
          [key]: harnessOwn((): unknown => iterator),
        };
        return iterator;
      }),
    );
  }
  return fallible;
}
