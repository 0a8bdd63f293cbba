import * as fc from 'fast-check';
import { target } from 'panic-check';
import { describe, expect, test } from 'vitest';
import { delay, findingsOf, list, quickly, small } from '../support.js';

test.each([
  ['a URL', () => new URL('https://example.invalid/'), (url) => url.searchParams],
  ['URLSearchParams', () => new URLSearchParams(), (parameters) => parameters],
  ['Headers', () => new Headers(), (headers) => headers],
])('%s is compared by what it stands for', async (_what, create, partOf) => {
  const spec = (isSound) =>
    target('text', create).operation('append', [], (subject, faults) => {
      partOf(subject).forEach(() => {});
      if (isSound) faults.point('check');
      partOf(subject).append('a', '1');
      if (!isSound) faults.point('check');
    });
  expect([await findingsOf(spec(true)), await findingsOf(spec(false))]).toEqual([[], ['changed']]);
});

test('a constant inside a record is fresh for each call', async () => {
  const subject = target('tags', () => ({ count: 0 })).operation(
    'add',
    [fc.record({ id: small, tags: fc.constant([]) })],
    (state, row, faults) => {
      faults.point('check');
      state.count = row.tags.push('seen');
    },
  );
  expect(await findingsOf(subject)).toEqual([]);
});

test.each([
  ['an id', () => crypto.randomUUID()],
  ['a number', () => Math.random()],
])('a retry may draw %s for each attempt', async (_what, draw) => {
  const retrying = (keepsFirst) =>
    list(async ({ items, audit }) => {
      const job = draw();
      for (let attempt = 1; ; attempt++) {
        const row = { job, id: draw(), at: Date.now() };
        try {
          audit();
          return void items.push(row);
        } catch (error) {
          if (attempt === 2) throw error;
          if (keepsFirst) items.push(row);
          await delay(1000);
        }
      }
    });
  expect(await findingsOf(retrying(false))).toEqual([]);
  expect(await findingsOf(retrying(true))).toContain('swallowed');
});

describe('the paths that are offered for .ignore() cure the alarm', () => {
  let ids = 0;
  const adding = (create, add) =>
    target('ids', create).operation('add', [fc.string()], (subject, key, faults) => {
      faults.point('check');
      add(subject, key);
    });

  test.each([
    [
      'in rows and a map',
      ['byName.*.id', 'rows.*.id'],
      adding(
        () => ({ rows: [], byName: new Map() }),
        ({ rows, byName }, key) => byName.set(key, { id: rows.push({ id: ids++ }) + ids }),
      ),
    ],
    [
      'in a linked list',
      ['**.id'],
      adding(
        () => ({ head: undefined }),
        (subject) => (subject.head = { id: ids++, next: subject.head }),
      ),
    ],
    [
      'as keys',
      ['byId'],
      adding(
        () => ({ byId: {}, size: 0 }),
        (subject) => (subject.byId[`id${ids++}`] = subject.size++),
      ),
    ],
    [
      'in more than eight fields',
      'abcdefghij'.split(''),
      adding(
        () => Object.fromEntries('abcdefghij'.split('').map((key) => [key, ids++])),
        () => {},
      ),
    ],
    [
      'beside a directory',
      ['subject.id'],
      adding(
        (faults) => ({ id: ids++, path: faults.directory() }),
        () => {},
      ),
    ],
  ])('for ids %s', async (_where, expected, subject) => {
    const paths = JSON.parse(`[${/\.ignore\((.*)\)\.$/.exec((await quickly(subject)).error.message)[1]}]`);
    expect(paths.toSorted()).toEqual(expected);
    expect((await quickly(subject.ignore(...paths))).status).toBe('passed');
  });

  test('and none is offered where a result differs too', async () => {
    const subject = adding(
      () => ({ id: ids++ }),
      () => {},
    ).operation('id', [], ({ id }) => id);
    expect((await quickly(subject)).error).toMatchObject({
      code: 'nondeterministic',
      message: expect.not.stringContaining('.ignore('),
    });
  });
});

test('an observer that throws is not said to hide the change', async () => {
  const subject = list(({ items, audit }, value) => {
    items.push(undefined);
    audit();
    items[items.length - 1] = value;
  }).observe(({ items }) => items.map((item) => item.toFixed()));
  expect((await quickly(subject)).violations.flatMap(({ notes }) => notes).join()).toMatch(
    /^That error is thrown at [^;]*$/,
  );
});
