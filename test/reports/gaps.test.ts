import { htmlReport, jsonReport, junitReport, markdownReport, sarifReport, textReport } from 'panic-check/reports';
import { expect, test } from 'vitest';
import { readJson } from './readers.js';
import { passed, step, violated, violation } from './samples.js';

const gap = {
  code: 'unconfirmed',
  message: 'Add .canFail().',
  site: 'guard',
  steps: [step('add', 1), step('add', 2)],
  later: [step('size')],
};
const RENDERERS = [textReport, markdownReport, htmlReport, junitReport, sarifReport];

test.each(RENDERERS)('%o shows a gap with its steps, and says so in its heading', (render) => {
  const report = render(passed({ gaps: [gap], tolerated: [{ what: 'leak', sites: ['lock'], count: 3 }] }));
  for (const text of [
    'passed with gaps',
    'Add .canFail().',
    'add(1); add(2) ← failed; size()',
    'leak at lock, 3 times',
  ])
    expect(report).toContain(text);
  expect(render(passed({ gaps: [] }))).not.toContain('with gaps');
});

test.each(RENDERERS)('%o shows the calls that were failed', (render) => {
  const failures = [
    { site: 'query', args: ['1', '[2]'] },
    { site: 'undo', args: [] },
  ];
  expect(render(violated([violation({ failures })]))).toMatch(/query\(1, \[2\]\)[^]*undo\(\)/);
});

test('the text report counts what is beyond five gaps of one code, and the JSON report has them all', () => {
  const result = passed({ gaps: Array.from({ length: 8 }, () => gap) });
  expect(textReport(result).match(/canFail/g)).toHaveLength(5);
  expect(textReport(result)).toContain('3 more unconfirmed');
  expect(readJson(jsonReport(result)).targets[0].gaps).toHaveLength(8);
});

test('a list of failed calls that was cut short does not pass for the whole', () => {
  const failures = Array.from({ length: 100 }, () => ({ site: 'query', args: [] }));
  expect(textReport(violated([violation({ failures })]))).toContain('100 or more in all');
});
