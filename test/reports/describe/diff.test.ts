import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffRows } from '../../../reports/describe/diff.js';

const textOf = (spans) => spans.map(({ text }) => text).join('');
const sideOf = (rows, side) => rows.flatMap((row) => (row[side] ? [textOf(row[side])] : [])).join('\n');
const marked = (rows, side) => rows.flatMap((row) => row[side] ?? []).flatMap((span) => (span.marked ? span.text : []));
const numbers = (length, at = (index) => index) => Array.from({ length }, (_, index) => at(index));

test('only the words that differ are marked', () => {
  const rows = diffRows('{ size: 10, top: "a" }', '{ size: 11, top: "a" }');
  expect([marked(rows, 'left'), marked(rows, 'right')]).toEqual([['10'], ['11']]);
});

test('small texts come back whole, and a row is changed exactly when they differ', () => {
  const text = fc
    .array(fc.stringMatching(/^[ab, ]{0,6}$/), { minLength: 1, maxLength: 3 })
    .map((all) => all.join('\n'));
  const property = fc.property(text, text, (left, right) => {
    const rows = diffRows(left, right);
    expect([sideOf(rows, 'left'), sideOf(rows, 'right')]).toEqual([left, right]);
    expect(rows.some(({ kind }) => kind === 'changed')).toBe(left !== right);
  });
  return fc.assert(property, { seed: 1, numRuns: 500 });
});

test('equal lines far from a change are counted', () => {
  const rows = diffRows(numbers(1000).join('\n'), numbers(1000).with(500, 'x').join('\n'));
  expect(rows.map((row) => row.text ?? textOf(row.right)).join()).toBe(
    '… 497 equal lines,497,498,499,x,501,502,503,… 496 equal lines',
  );
});

test('a change in the middle of a long line stays in view', () => {
  const rows = diffRows(numbers(20_000).join(', '), numbers(20_000).with(9000, 'x').join(', '));
  expect(sideOf(rows, 'right')).toMatch(/^0, 1, .*….*8999, x, 9001.*….*19999$/);
  expect(sideOf(rows, 'right').length).toBeLessThan(200);
});

test('large texts with nothing in common keep their common ends, and say that they are cut', () => {
  const list = (at) => `[\n${numbers(50_000, at).join('\n')}\n]`;
  const rows = diffRows(
    list(),
    list((index) => `x${index}`),
  );
  expect(rows.map(({ kind }) => kind)).toEqual(['same', ...numbers(20, () => 'changed'), 'gap', 'same']);
  expect(rows.at(-2)).toMatchObject({ text: '… 49,980 more changed lines' });
});

test('very many separate changes are cut off', () => {
  const rows = diffRows(numbers(200).join('\n'), numbers(200, (index) => (index % 2 ? 'x' : index)).join('\n'));
  expect(rows.slice(60)).toEqual([{ kind: 'gap', text: '… the rest is left out' }]);
});
