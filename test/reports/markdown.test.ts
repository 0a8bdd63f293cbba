import { expect, test } from 'vitest';
import { markdownReport } from '../../reports/index.js';
import { readMarkdown } from './readers.js';
import { errored, fullReport, passed, violated, violation } from './samples.js';

const all = (markdown, type) => readMarkdown(markdown).filter((token) => token.type === type);
const headings = (markdown) => all(markdown, 'heading').map(({ text }) => text);

test('targets come worst first, each violation under its own', () => {
  expect(headings(markdownReport([passed(), violated(), errored()]))).toEqual([
    '! panic-check',
    '! `cache`',
    '✗ `tinyqueue`',
    '✗ `tinyqueue › pop` claims strong, is corrupt',
    '✓ `heap`',
  ]);
});

test('the grades are a table', () => {
  const [{ header, rows }] = all(markdownReport(violated()), 'table');
  expect([header, ...rows].map((row) => row.map(({ text }) => text))).toEqual([
    ['', 'Operation', 'Claims', 'Observed', 'Faults', ''],
    ['✓', '`push`', 'strong', 'strong', '1,200', ''],
    ['✗', '`pop`', 'strong', 'corrupt', '34', 'invariant'],
  ]);
});

test('a violation has its replay, steps, diff, source and regression test', () => {
  expect(all(markdownReport(violated()), 'code').map(({ lang, text }) => [lang, text])).toEqual([
    ['sh', expect.stringMatching(/^npx panic-check specs\/queue.panic.ts --seed 1841/)],
    ['text', expect.stringMatching(/^push\(0\)\npush\(1\)\npush\(2\)\npop\(\) +← compare threw/)],
    ['diff', '- before\n+ after\n\n- [0, 1, 2]\n+ [2, 1]'],
    ['text', expect.stringContaining('> 61 | if (compare(')],
    ['ts', expect.stringContaining('await assertFixed(target')],
  ]);
});

test('what a verdict leaves out is there too', () => {
  const markdown = markdownReport(fullReport());
  for (const part of ['cannot see into closures', 'never reached 30:7', 'add: leak at parse', 'old › clear']) {
    expect(markdown).toContain(part);
  }
});

const many = Array.from({ length: 80 }, (_, index) => violation({ site: `é${index}` }));

test.each([1000, 5000, undefined])('with maxBytes %s it fits, and counts what it left out', (maxBytes) => {
  const markdown = markdownReport([passed(), violated([...many, ...many])], { maxBytes });
  expect(Buffer.byteLength(markdown)).toBeLessThanOrEqual(maxBytes ?? 65_000);
  const [, leftOut] = /Left out for size: (\d+) violations/.exec(markdown);
  expect(headings(markdown).filter((text) => text.includes('› pop')).length + Number(leftOut)).toBe(160);
  expect(markdown).toContain('160 violations,');
});

test('regression tests give way before violations do', () => {
  const markdown = markdownReport(violated(many));
  expect(markdown).toMatch(/Left out for size: \d+ regression tests\./);
  expect(markdownReport(violated(many), { maxBytes: 1e6 })).not.toContain('Left out');
});

test.each([999, Number.NaN])('maxBytes %s is refused', (maxBytes) => {
  expect(() => markdownReport(passed(), { maxBytes })).toThrow('Pass 1000 or more');
});
