import { expect, test } from 'vitest';
import { junitReport } from '../../reports/index.js';
import { readXml } from './readers.js';
import { accepted, errored, fullReport, operation, passed, violated, violation } from './samples.js';

const all = (input, tag) => readXml(junitReport(input)).filter(({ name }) => name === tag);

/** Each case as `class / name: outcome`. */
const outcomes = (input) =>
  all(input, 'testcase').map(({ attributes, children }) => {
    const problem = children.find(({ name }) => ['failure', 'error', 'skipped'].includes(name));
    return `${attributes.classname} / ${attributes.name}: ${problem?.name ?? 'passed'}`;
  });

test('a target is a suite and an operation is a case', () => {
  expect(outcomes([passed(), violated(), accepted(), errored()])).toEqual([
    'heap / push: passed',
    'tinyqueue / push: passed',
    'tinyqueue / pop: failure',
    'known / push: passed',
    'known / pop: skipped',
    'cache / set: skipped',
    'cache / (check): error',
  ]);
  expect(all(passed(), 'testcase')[0].attributes.file).toBe('specs/queue.panic.ts');
});

test('the counts of each suite, and of the whole, are those of its cases', () => {
  const elements = readXml(junitReport(fullReport()));
  const within = (node, tag) =>
    (node.children ?? []).reduce((sum, child) => sum + Number(child.name === tag) + within(child, tag), 0);
  const suites = elements.filter(({ name }) => name.startsWith('testsuite'));
  expect(suites[0].attributes).toMatchObject({ tests: '12', failures: '2', errors: '2', skipped: '5' });
  for (const suite of suites) {
    const { tests, failures, errors, skipped } = suite.attributes;
    expect([tests, failures, errors, skipped].map(Number)).toEqual(
      ['testcase', 'failure', 'error', 'skipped'].map((tag) => within(suite, tag)),
    );
  }
});

test('the one failure of a case holds all its violations, and how to replay them', () => {
  const failures = all(violated([violation(), violation({ kind: 'lost', message: '0 was dropped' })]), 'failure');
  expect(failures).toHaveLength(1);
  const [{ attributes, text }] = failures;
  expect(attributes.type).toBe('invariant, lost');
  expect(attributes.message).toMatch(/"drains in order" fails; .*0 was dropped$/);
  // GitLab shows the body alone.
  for (const part of ['"drains in order" fails', '0 was dropped', 'push(2)', 'after   [2, 1]', 'npx panic-check']) {
    expect(text).toContain(part);
  }
});

test('an error gives its code, its cure and its steps', () => {
  const [{ attributes, text }] = all(errored(), 'error');
  expect({ ...attributes }).toEqual({ message: 'Invariant "fits" fails with no fault.', type: 'clean-run' });
  expect(text).toContain('Mend the subject or the invariant.\n\n  set("a", 1)');
});

test('an operation that was not judged is not a pass', () => {
  const untested = passed({ operations: { peek: operation({ observed: 'untested', faults: 0 }) } });
  expect(outcomes(untested)).toEqual(['heap / peek: skipped']);
  expect(outcomes({ ...errored(), operations: { set: operation() } })).toContain('cache / set: skipped');
});

test('a violation fails a case even if its operation has no grade', () => {
  expect(outcomes(violated(undefined, { operations: {} }))).toEqual(['tinyqueue / pop: failure']);
});

test('a run of no target is an error, not an empty file', () => {
  expect(outcomes([])).toEqual(['panic-check / (run): error']);
});

test('names that look alike stay apart, since GitLab drops duplicates', () => {
  const twins = passed({ operations: { 'a\n': operation(), 'a\\n': operation() } });
  const names = outcomes([twins, twins]);
  expect(new Set(names).size).toBe(4);
});
