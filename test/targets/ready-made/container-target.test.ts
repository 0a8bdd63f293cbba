import { expect, test } from 'vitest';
import { check } from '../../../harness/index.js';
import { containerTarget } from '../../../targets/index.js';

type Shelf = { items: unknown[]; log(): void };

/** Holds 1 and 2. A failed call leaves `damaged` in their place. */
const shelf = (damaged: unknown[], contents) =>
  containerTarget('shelf', (faults): Shelf => ({ items: [1, 2], log: faults.wrap('log', () => {}) }), contents)
    .operation('tidy', [], (subject) => {
      const { items } = subject;
      subject.items = [...damaged];
      subject.log();
      subject.items = items;
    })
    .guarantee('basic');

const keys = ({ items }: Shelf) => items;
const entries = ({ items }: Shelf) => items.map((item, index) => [index, item]);
const QUICK = { seed: 1, runs: 1, steps: 1 };

test.for([
  ['it yields undefined', [1, 2, undefined], { keys }],
  ['it yields a key twice', [1, 2, 2], { keys, unique: true }],
  ['its size is 2', [1, 2, 3], { keys, size: () => 2 }],
  ['over its capacity of 2', [1, 2, 3], { keys, capacity: 2 }],
  ['out of ascending order', [2, 1], { keys, order: 'ascending' }],
  ['it yields 3, but does not find it', [1, 2, 3], { keys, has: (_, key) => key !== 3 }],
  ['but a lookup gives 1', [2, 1], { entries, get: (_, index) => index + 1 }],
] as const)('reports "%s"', async ([words, damaged, contents]) => {
  const { violations } = await check(shelf([...damaged], contents), QUICK);
  expect(violations.map(({ message }) => message).join('\n')).toContain(words);
  expect((await check(shelf([1, 2], contents), QUICK)).status).toBe('passed');
});

test.for([
  [{}, 'The way to read a container'],
  [{ keys, entries }, 'The way to read a container'],
  [{ pop: () => 1 }, 'With "pop", the option "size"'],
  [{ keys, order: 'up' }, 'The option "order"'],
  [{ keys, capacity: 0 }, 'The option "capacity"'],
  [{ keys, sise: () => 1 }, 'sise'],
] as const)('refuses the contents %o', async ([contents, words]) => {
  const { error } = await check(shelf([], contents), QUICK);
  expect(error).toMatchObject({ code: 'usage', message: expect.stringContaining(words) });
});
