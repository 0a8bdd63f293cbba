import * as fc from 'fast-check';
import { target } from 'panic-check';
import { expect, test, vi } from 'vitest';
import { list, quickly, stateless } from '../support.js';

const witnessOf = async (subject, options) => (await quickly(subject, { runs: 2, ...options })).violations[0];

const rows = (change) =>
  target('rows', () => [{ id: 1 }, { id: 2 }, { id: 3 }, { id: 4 }]).operation('change', [], (subject, faults) => {
    change(subject);
    faults.point('save');
  });

test.for([
  ['taken out', (subject) => subject.shift(), [['[0]', '{ id: 1 }', '(absent)']]],
  ['put in', (subject) => subject.splice(1, 0, { id: 9 }), [['[1]', '(absent)', '{ id: 9 }']]],
  ['changed', (subject) => (subject[1].id = 3), [['[1].id', '2', '3']]],
])('one element that is %s is one difference', async ([, change, expected]) => {
  const { differences } = await witnessOf(rows(change), { steps: 1 });
  expect(differences.map(Object.values)).toEqual(expected);
});

test.for([
  [fc.func(fc.constant(7)), (value) => value('a', 1), { $text: 'func(("a",1) => 7)' }],
  [fc.gen(), (value) => value(fc.constant, 7), { $text: 'gen(7)' }],
  [fc.infiniteStream(fc.constant(7)), (value) => (value.next(), value.next()), { $text: 'Stream(7,7…)' }],
  [fc.tuple(fc.func(fc.constant(7))), ([value]) => value(), [{ $text: 'func(() => 7)' }]],
])('a lazy argument reads as what it gave (%#)', async ([arbitrary, use, expected]) => {
  const subject = target('lazy', () => []).operation('use', [arbitrary], (items, value, faults) => {
    items.push(use(value) && 1);
    faults.point('save');
  });
  expect((await witnessOf(subject)).steps).toEqual([{ operation: 'use', args: [expected] }]);
});

test('what a subject logs is kept for the witness, and a write still calls back', async () => {
  const subject = list(async ({ items, audit }, value) => {
    console.error('adding %d', value);
    await new Promise((resolve) => process.stdout.write('written\n', resolve));
    items.push(value);
    audit();
  });
  expect((await witnessOf(subject)).logged).toEqual(['adding 0', 'written']);
});

test("a console that the user has replaced keeps getting the subject's calls", async () => {
  const spy = vi.spyOn(console, 'warn').mockImplementation(() => {});
  await quickly(stateless((_subject, _value, faults) => (console.warn('seen'), faults.point('site'))));
  expect(spy).toHaveBeenCalledWith('seen');
  spy.mockRestore();
});
