import { check } from 'panic-check';
import { cacheTarget, mapTarget, priorityQueueTarget, setTarget } from 'panic-check/targets';
import QuickLRU from 'quick-lru';
import { describe, expect, test } from 'vitest';
import { gradesOf } from '../verdicts.js';
import { altered, PairList, pairCache, pairMap, sortedList } from './subjects.js';

const OPTIONS = { seed: 1, runs: 30, steps: 12 };

const queue = (members) => priorityQueueTarget('queue', altered(sortedList, members));
const set = (members) => setTarget('set', altered(sortedList, members));
const map = (members) => mapTarget('map', altered(pairMap, members));
const cache = (members, options) => cacheTarget('cache', altered(pairCache, members), { capacity: 2, ...options });

test.each([
  ['queue', queue, ['push']],
  ['set', set, ['add', 'delete', 'has']],
  ['map', map, ['set', 'get', 'delete', 'has']],
  ['cache', cache, ['set', 'get', 'delete']],
])('a sound %s passes', async (_name, make, failed) => {
  const result = await check(make({}), OPTIONS);
  expect(result).toMatchObject({ status: 'passed' });
  expect(gradesOf(result)).toMatchObject(Object.fromEntries(failed.map((name) => [name, 'strong'])));
});

describe('a container that is wrong with no fault is an error that names the rule', () => {
  test.each([
    ['a queue out of order', queue({ placeOf: () => 0 }), /out of ascending order|it returned/],
    ['a queue that drops items', queue({ push() {} }), /it holds \[\], where the model has \[ \d+ \]/],
    [
      'a queue that pops nothing',
      queue({
        pop() {
          this.items.pop();
        },
      }),
      /undefined/,
    ],
    [
      'a set with duplicates',
      set({
        add(key) {
          this.push(key);
        },
      }),
      /a key twice|where the model has/,
    ],
    ['a set that miscounts', set({ size: 0 }), /its size is 0, but it yields \[ \d+ \]/],
    [
      'a set that does not find its keys',
      set({
        has: () => false,
        add(key) {
          this.delete(key);
          this.push(key);
        },
      }),
      /does not find it|it answered false/,
    ],
    [
      'a set that finds absent keys',
      setTarget('set', sortedList, { has: () => true }),
      /it answered true, where the model has false/,
    ],
    ['a set that does not delete', set({ delete() {} }), /where the model has/],
    [
      'a map that does not overwrite',
      map({
        set(key, value) {
          if (this.get(key) === undefined) this.pairs.push([key, value]);
        },
      }),
      /where the model has/,
    ],
    [
      'a map whose lookups disagree',
      map({ get: () => undefined }),
      /but a lookup gives undefined|it returned undefined|it answered false/,
    ],
    [
      'a map that lists no pairs',
      map({
        entries() {
          return this.pairs.map(([key]) => key);
        },
      }),
      /which is no \[key, value\] pair/,
    ],
    ['a cache that never evicts', cache({ capacity: 99 }), /it holds 3, over its capacity of 2/],
    ['a cache that evicts what was just set', cache({ set() {} }), /it holds \[\], where the model has/],
    ['a cache that misreports its weight', cache({}, { weight: () => 0 }), /its weight is 0, but its values weigh/],
  ])('%s', async (_name, target, message) => {
    const { error } = await check(target, OPTIONS);
    expect(error).toMatchObject({ code: 'clean-run', message: expect.stringMatching(message) });
  });
});

describe('damage from a fault', () => {
  function removeThenSet(key, value) {
    this.delete(key);
    PairList.prototype.set.call(this, key, value);
  }

  function evictLast(key, value) {
    this.pairs = [...this.without(key), [key, value]];
    if (this.size <= this.capacity) return;
    this.onEvict();
    this.pairs.shift();
  }

  function takeOutThenPlace(item) {
    const { items } = this;
    this.items = [];
    this.items = [...items, item].sort(this.compare);
  }

  test.each([
    ['a queue that drops its items', queue({ push: takeOutThenPlace }), 'push', 'lost'],
    ['a set that drops its keys', set({ push: takeOutThenPlace }), 'add', 'lost'],
    ['a map that drops the key it overwrites', map({ set: removeThenSet }), 'set', 'lost'],
    ['a cache left over its capacity', cache({ set: evictLast }), 'set', 'invariant'],
  ])('%s is caught even under basic', async (_name, target, operation, kind) => {
    const { violations } = await check(target.guarantee('basic'), OPTIONS);
    expect(violations).toContainEqual(expect.objectContaining({ operation, kind }));
  });

  test('a listing that never ends is cut short', async () => {
    const members = {
      add(key) {
        this.cyclic = true;
        if (!this.has(key)) this.push(key);
        this.cyclic = false;
      },
      *values() {
        do yield* this.items;
        while (this.cyclic);
      },
      forEach(visit) {
        for (const key of this.values()) visit(key);
      },
    };
    for (const values of ['values', 'forEach']) {
      const { violations } = await check(setTarget('set', altered(sortedList, members), { values }), OPTIONS);
      expect(violations.map(({ message }) => message)).toContainEqual(expect.stringContaining('it yields a key twice'));
    }
  });
});

describe('a cache that holds more than it is told to', () => {
  const quick = (guard) =>
    cacheTarget(
      'quick-lru',
      ({ capacity, onEvict }) => new QuickLRU({ maxSize: capacity, onEviction: guard(onEvict) }),
    );

  test('passes if it keeps to its own bound', async () => {
    const caught = (onEvict) => () => {
      try {
        onEvict();
      } catch {}
    };
    expect(await check(quick(caught), OPTIONS)).toMatchObject({ status: 'passed' });
  });

  test('is caught when a failure takes it over that', async () => {
    const { violations } = await check(quick((onEvict) => onEvict).guarantee('basic'), OPTIONS);
    const message = expect.stringContaining('over the 4 that it keeps within when it is given a capacity of 2');
    expect(violations).toContainEqual(expect.objectContaining({ operation: 'set', message }));
  });
});
