import { target } from 'panic-check';
import { expect, test } from 'vitest';
import { kindsOf, quickly } from '../support.js';

const SECRET = Symbol('secret');

/** `change` is made before a point, and taken back by `undo` if that is given. */
const changing = (create, change, undo) =>
  target('changing', create).operation('change', [], (subject, faults) => {
    change(subject);
    try {
      faults.point('after');
    } catch (error) {
      undo?.(subject);
      throw error;
    }
  });

class Base {
  #count = 0;
  bumpBase(by) {
    this.#count = this.#count + by;
  }
}

class Derived extends Base {
  #count = 0;
  bump(by) {
    this.#count = this.#count + by;
  }
  get trap() {
    throw new Error('a getter ran');
  }
}

test.each([
  ['a private field', () => new Derived(), (subject, by) => subject.bump(by), '.#count'],
  ["a parent's private field of the same name", () => new Derived(), (subject, by) => subject.bumpBase(by), '.#count'],
  ['a symbol', () => ({ [SECRET]: 0 }), (subject, by) => (subject[SECRET] += by), '.Symbol(secret)'],
  ['a Map', () => new Map([['a', 0]]), (map, by) => map.set('a', map.get('a') + by), '.get("a")'],
  ['a Set', () => new Set(), (set, by) => (by > 0 ? set.add(set.size) : set.delete(set.size - 1)), '[0]'],
  ['a typed array', () => new Float64Array(3), (array, by) => (array[2] += by), '[2]'],
  ['a date', () => ({ at: new Date(0) }), ({ at }, by) => at.setTime(at.getTime() + by), '.at'],
  ['a field of an array', () => Object.assign([], { head: 0 }), (array, by) => (array.head += by), '.head'],
])('sees %s', async (_what, create, shift, path) => {
  const { violations } = await quickly(changing(create, (subject) => shift(subject, 1)));
  expect(violations).toMatchObject([{ kind: 'changed', differences: [{ path: expect.stringContaining(path) }] }]);
  expect(
    (
      await quickly(
        changing(
          create,
          (subject) => shift(subject, 1),
          (subject) => shift(subject, -1),
        ),
      )
    ).status,
  ).toBe('passed');
});

test('runs no getter', async () => {
  const trapped = () =>
    Object.defineProperty({ inner: new Derived() }, 'own', { enumerable: true, get: () => expect.unreachable() });
  expect((await quickly(changing(trapped, () => {}))).status).toBe('passed');
});

test('follows a linked list 100,000 deep', async () => {
  const chain = () => {
    const tail = { value: 0, next: null };
    let head = tail;
    for (let length = 1; length < 100_000; length++) head = { value: 0, next: head };
    return { head, tail: () => tail };
  };
  expect(
    kindsOf(
      await quickly(
        changing(chain, ({ tail }) => tail().value++),
        { runs: 1, steps: 1 },
      ),
    ),
  ).toEqual(['changed']);
});

test('leaves out what is ignored, and nothing else', async () => {
  const counting = changing(
    () => ({ stats: { hits: 0 }, rows: [{ seen: 0 }] }),
    ({ stats, rows }) => [stats.hits++, rows[0].seen++],
  );
  expect((await quickly(counting.ignore('stats.hits'))).violations[0].differences).toMatchObject([
    { path: '.rows[0].seen' },
  ]);
  expect((await quickly(counting.ignore('stats', 'rows.*.seen'))).status).toBe('passed');
  expect((await quickly(counting.ignore('**.hits', '**.seen'))).status).toBe('passed');
});

test('an observed iterator stands for what it yields', async () => {
  expect(
    kindsOf(
      await quickly(
        changing(
          () => new Set(),
          (set) => set.add(set.size),
        ).observe((set) => set.values()),
      ),
    ),
  ).toEqual(['changed']);
});

test('a proxy of a Map does not hide real ones, and a revoked proxy is no crash', async () => {
  const create = () => {
    const { proxy: revoked, revoke } = Proxy.revocable({}, {});
    revoke();
    return { proxied: new Proxy(new Map(), {}), real: new Map(), revoked };
  };
  const result = await quickly(changing(create, ({ real }) => real.set(real.size, 0)));
  expect(kindsOf(result)).toEqual(['changed']);
});

test('an async iterator is observed by what it yields too', async () => {
  async function* keys(set) {
    yield* set;
  }
  const growing = changing(
    () => new Set(),
    (set) => set.add(set.size),
  );
  expect(kindsOf(await quickly(growing.observe(keys).elements(keys)))).toEqual(['changed']);
});

test('a subject that is undefined gets a note', async () => {
  const nothing = changing(
    () => {},
    () => {},
  );
  expect((await quickly(nothing)).notes).toEqual([expect.stringContaining('Does create lack a return?')]);
});
