import * as fc from 'fast-check';
import { check, target } from 'panic-check';
import { expect, test } from 'vitest';

const SHARED_ROOM = Array(16).fill(0);

const lists = {
  'that shares an array while it is empty': target('list', () => ({ items: SHARED_ROOM, size: 0 })),
  'whose room is set aside at the start': target('list', () => ({ items: new Int32Array(400), size: 0 })).observe(
    ({ items, size }) => [...items.subarray(0, size)],
  ),
};

test.each(Object.keys(lists))('most long scenarios fill a list %s', async (name) => {
  const list = lists[name]
    .operation('add', [fc.integer()], (state, value, faults) => {
      if (state.size === 100) faults.point('audit');
      if (state.items === SHARED_ROOM) state.items = [];
      state.items[state.size++] = value;
    })
    .operation('has', [fc.integer()], ({ items }, value) => items.includes(value))
    .operation('count', [fc.integer()], ({ size }) => size)
    .operation('first', [fc.integer()], ({ items }) => items[0])
    .operation('last', [fc.integer()], ({ items }) => items.at(-1));
  const { faults } = await check(list, { seed: 1, runs: 90, steps: 400 });
  // Half of the scenarios are long, and each has one fault if it comes to 100 items.
  expect(faults).toBeGreaterThan(45 / 2);
});
