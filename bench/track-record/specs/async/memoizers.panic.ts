import { createCache } from 'async-cache-dedupe';
import DataLoader from 'dataloader';
import { LRUCache } from 'lru-cache';
import memoizeOne from 'memoize-one';
import memoizee from 'memoizee';
import pMemoize from 'p-memoize';
import { memoTarget } from 'panic-check/targets';

export const dedupe = memoTarget('async-cache-dedupe', ({ load }) => {
  const cache = createCache({ ttl: 60 }).define('load', load);
  return { get: (key) => cache.load(key) };
});

export const loader = memoTarget('dataloader', ({ load }) => {
  const batches = new DataLoader((keys: readonly string[]) => Promise.all(keys.map((key) => load(key))));
  return { get: (key) => batches.load(key) };
});

export const fetched = memoTarget('lru-cache (fetch)', ({ load }) => {
  const cache = new LRUCache<string, string>({ max: 100, fetchMethod: (key) => load(key) });
  return { get: (key) => cache.fetch(key) };
});

export const last = memoTarget('memoize-one', ({ load }) => ({ get: memoizeOne(load) }), { sync: true });

export const promised = memoTarget('memoizee (promise)', ({ load }) => ({ get: memoizee(load, { promise: true }) }));

export const memoized = memoTarget('p-memoize', ({ load }) => ({ get: pMemoize(load) }));
