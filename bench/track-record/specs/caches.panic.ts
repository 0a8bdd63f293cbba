import { LRUCache } from 'lru-cache';
import { createLRU } from 'lru.min';
import { cacheTarget } from 'panic-check/targets';
import QuickLRU from 'quick-lru';

export const lruDispose = cacheTarget(
  'lru-cache (maxSize, dispose)',
  ({ capacity, onEvict }) => new LRUCache({ maxSize: capacity, sizeCalculation: Number, dispose: onEvict }),
  { weight: 'calculatedSize' },
);

export const lruOnInsert = cacheTarget(
  'lru-cache (onInsert)',
  ({ capacity, faults }) => new LRUCache({ max: capacity, onInsert: faults.wrap('onInsert', () => {}) }),
);

export const lruWeighing = cacheTarget(
  'lru-cache (sizeCalculation)',
  ({ capacity, weigh }) => new LRUCache({ maxSize: capacity, sizeCalculation: weigh }),
  { weight: 'calculatedSize' },
);

export const lruMin = cacheTarget('lru.min', ({ capacity, onEvict }) =>
  createLRU({ max: capacity, onEviction: onEvict }),
);

export const quickLru = cacheTarget(
  'quick-lru',
  ({ capacity, onEvict }) => new QuickLRU({ maxSize: capacity, onEviction: onEvict }),
);
