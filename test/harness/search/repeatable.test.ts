import * as fc from 'fast-check';
import { check, target } from 'panic-check';
import { expect, test } from 'vitest';
import { DESCRIPTION } from '../../../harness/describe/description.js';
import { searchOptions } from '../../../harness/base/options.js';
import { blockAt, blockCount } from '../../../harness/plan/blocks.js';
import { Coordinator } from '../../../harness/coordinate/coordinator.js';
import { conclude } from '../../../harness/results/conclude.js';
import { LocalSearcher } from '../../../harness/searchers/local-searcher.js';
import { mergeResults } from '../../../harness/results/merge.js';
import { auditsFirst, auditsLast, list, quickly, small } from '../support.js';

const mixed = list((subject, value) => (subject.items.length > 4 ? auditsLast : auditsFirst)(subject, value)).operation(
  'pop',
  [],
  ({ items, audit }) => (audit(), items.pop()),
);
const options = { seed: 7, runs: 345, steps: 8 };

async function searchWith(searchers, shard) {
  const coordinator = new Coordinator({ shard });
  const join = () =>
    coordinator.join(new LocalSearcher(mixed[DESCRIPTION], searchOptions(options), { isAborted: () => false }));
  await Promise.all(Array.from({ length: searchers }, join));
  return coordinator.result();
}

test('a result is plain data that depends on the seed alone', async () => {
  const result = await check(mixed, options);
  expect(result.status).toBe('violated');
  expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
  expect(await check(mixed, options)).toEqual(result);
  expect((await check(mixed, { ...options, seed: 8 })).operations).not.toEqual(result.operations);
});

test('neither searchers nor shards change it', async () => {
  const result = await check(mixed, options);
  expect(await searchWith(3)).toEqual(result);
  const halves = await Promise.all([1, 2].map((index) => searchWith(1, { index, count: 2, offset: 1 })));
  expect(conclude(mergeResults(halves))).toEqual(result);
  const shards = await Promise.all(
    [...Array(36).keys()].map((index) => searchWith(1, { index: index + 1, count: 36, offset: 2 })),
  );
  expect(shards.filter(({ scenarios }) => scenarios === 0)).toHaveLength(1);
  expect(conclude(mergeResults(shards))).toEqual(result);
});

test('blocks hold each scenario once, within the greatest length', () => {
  const holdsEach = (runs, steps) => {
    const settings = { runs, steps, schedules: [] };
    const scenarios = Array.from(
      { length: blockCount(settings) },
      (_, block) => blockAt(block, settings).scenarios,
    ).flat();
    expect(scenarios.map(({ index }) => index)).toEqual([...Array(runs).keys()]);
    expect(Math.max(...scenarios.map(({ length }) => length))).toBe(steps);
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 99 }), fc.integer({ min: 1, max: 99 }), holdsEach), { seed: 1 });
});

test('under time, scenarios grow', async () => {
  const controller = new AbortController();
  const longest = { steps: 0 };
  const growing = list((subject, value) => {
    auditsFirst(subject, value);
    longest.steps = Math.max(longest.steps, subject.items.length);
  });
  const onProgress = ({ scenarios }) => scenarios >= 40 && controller.abort();
  await check(growing, { seed: 1, steps: 5, time: '1h', signal: controller.signal, onProgress });
  expect(longest.steps).toBeGreaterThan(50);
  expect(await check(growing, { seed: 1, time: '300ms' })).toMatchObject({ status: 'passed', settings: { time: 300 } });
});

test('under time, what the first scenarios find is told before the guided search begins', async () => {
  const controller = new AbortController();
  let first;
  const onProgress = (progress) => {
    first ??= progress;
    controller.abort();
  };
  await check(mixed, { seed: 1, time: '1h', signal: controller.signal, onProgress });
  const { faults, violations } = await check(mixed, { seed: 1, runs: 10 });
  expect(violations).not.toEqual([]);
  expect(first).toMatchObject({ scenarios: 10, faults, violations: violations.length });
});

test('Math.random is seeded inside a subject, and restored', async () => {
  const { random } = Math;
  const drawn = new Set();
  const drawing = list((subject) => auditsFirst(subject, Math.random())).operation('later', [], async ({ items }) => {
    await Promise.resolve();
    drawn.add(items[items.push(Math.random()) - 1]);
  });
  expect((await quickly(drawing)).status).toBe('passed');
  expect(drawn.size).toBeGreaterThan(10);
  expect(Math.random).toBe(random);
});

test('every subject that is built is torn down', async () => {
  const alive = new Set();
  let built = 0;
  const tracked = target('tracked', (faults) => {
    const subject = { items: [], audit: faults.wrap('audit', () => {}) };
    built++;
    alive.add(subject);
    return subject;
  })
    .operation('add', [small], (subject, value) => auditsLast(subject, value))
    .operation('refuse', [small], (_subject, value) => value < 5 || JSON.parse(''))
    .invariant('anything', () => true)
    .teardown((subject) => alive.delete(subject));
  expect((await quickly(tracked)).status).toBe('violated');
  expect(built).toBeGreaterThan(100);
  expect(alive.size).toBe(0);
});

test('a retry draws other random numbers than the call that it repeats', async () => {
  const ids = list((subject) => auditsLast(subject, Math.random())).invariant(
    'unique',
    ({ items }) => new Set(items).size === items.length,
  );
  expect((await quickly(ids.guarantee('atomic'))).status).toBe('passed');
});
