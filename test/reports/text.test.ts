import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { HINTS } from '../../reports/hints.js';
import { regressionTest, textReport } from '../../reports/index.js';
import {
  accepted,
  errored,
  fullReport,
  operation,
  passed,
  step,
  throwSite,
  violated,
  violation,
  write,
} from './samples.js';

const textOf = (fields) => textReport(violated([violation(fields)]));

test('a pass says how much was tested', () => {
  expect(textReport(passed())).toMatchInlineSnapshot(`
    "✓ heap  specs/queue.panic.ts
      1,200 faults in 100 scenarios (2,431 steps), every point swept, seed 1841

        operation  claims   observed  faults
      ✓ push       strong   strong     1,200

    ✓ 1 target: 1 passed. 1,200 faults injected.
    "
  `);
});

test('a violation has its steps, site, states, source, hint and replay', () => {
  expect(textReport(violated())).toMatchInlineSnapshot(`
    "✗ tinyqueue  specs/queue.panic.ts
      1,234 faults in 100 scenarios (2,431 steps), every point swept, seed 1841

        operation  claims   observed  faults
      ✓ push       strong   strong     1,200
      ✗ pop        strong   corrupt       34  invariant

    ✗ tinyqueue › pop   claims strong, is corrupt: invariant "drains in order" fails

        push(0)
        push(1)
        push(2)
        pop()    ← compare threw at call 1 of 2, in TinyQueue._down (node_modules/tinyqueue/index.js:61)

        outcome: threw Error: injected

        before  [0, 1, 2]
        after   [2, 1]

        failed in TinyQueue._down (node_modules/tinyqueue/index.js:61)
          59 |   bestChild = right;
          60 | }
        > 61 | if (compare(data[bestChild], item) >= 0) break;
             |     ^
          62 |
          63 | data[pos] = data[bestChild];

      fix: Make every call that can fail before the first write; else undo in a catch, or poison the subject.
           panic-check/docs/fixing-a-violation.md#invariant

      replay: npx panic-check specs/queue.panic.ts --seed 1841 --target tinyqueue --runs 100 --steps 40

    ✗ 1 target: 1 violated. 1 violation, 1,234 faults injected.
    "
  `);
});

test('an error has its cause, its cure and its steps', () => {
  expect(textReport(errored())).toMatchInlineSnapshot(`
    "! cache  specs/queue.panic.ts
      0 faults in 100 scenarios (2,431 steps), seed 1841

        operation  claims   observed  faults
      - set        strong   untested       0

    ! cache   has a bug that needs no fault

        Invariant "fits" fails with no fault.
        Mend the subject or the invariant.

          set("a", 1)

      replay: npx panic-check specs/queue.panic.ts --seed 1841 --target cache --runs 100 --steps 40

    ! 1 target: 1 failed with no fault. 0 faults injected.
    "
  `);
});

test('a replay does not read as a search', () => {
  expect(textReport(passed({ replayed: true }))).toContain('every point swept, stored steps only, no search\n');
});

test('beside a violation, what was left out is not counted', () => {
  expect(textReport(violated([violation({ kind: 'hang' })], { skipped: 33 }))).toContain('steps), seed');
});

test('a sweep that was sampled or cut short is not called complete', () => {
  expect(textReport(passed({ skipped: 5000 }))).toContain('a sample with 5,000 left out (--runs tries more)');
  for (const result of [
    passed({ skipped: 1 }),
    { ...errored(), faults: 9 },
    violated([violation({ kind: 'contaminated' })]),
  ]) {
    expect(textReport(result)).not.toContain('every point');
  }
});

test.each([
  [{ observed: 'untested', faults: 0 }, /- peek .* nothing in it failed$/m],
  [{ observed: 'untested', faults: 0, calls: 0 }, /- peek .* never ran$/m],
  [{ returned: 0, ownThrows: 900, alwaysThrew: 'Error: no' }, /peek .* never returned, 900 own throws$/m],
])('the table remarks on an operation with %j', (fields, row) => {
  expect(textReport(passed({ operations: { peek: operation(fields) } }))).toMatch(row);
});

const fault = { schedule: 'once', failure: 'throw', call: 2, calls: 3 };

test.each([
  [{ fault }, 'compare threw at call 2 of 3'],
  [{ fault: { ...fault, failure: 'rejection' } }, 'compare rejected at call 2 of 3'],
  [{ fault: { ...fault, failure: 'ENOSPC' } }, 'compare failed with ENOSPC at call 2 of 3'],
  [{ fault: { ...fault, schedule: 'persistent' } }, 'compare threw at call 2 of 3 and kept failing'],
  [{ fault: { ...fault, schedule: 'pair', secondSite: 'log' } }, 'compare threw at call 2 of 3, then log failed too'],
  [{ fault: undefined, site: '(own throw)' }, 'threw by itself'],
  [{ fault: undefined, site: '(no fault)' }, 'with no fault injected'],
])('the failed step says how it failed: %#', (fields, note) => {
  expect(textOf({ ...fields, stack: [] })).toContain(`pop()    ← ${note}\n`);
});

test('later steps follow the failed one', () => {
  expect(textOf({ later: [step('push', 3), step('peek')] })).toMatch(
    /pop\(\) +← compare.*\n +push\(3\)\n +peek\(\) +← the damage shows here\n/,
  );
});

test('states of several lines make a diff', () => {
  const tree = (...entries) => `{\n${entries.map((entry) => `  ${entry},\n`).join('')}}`;
  const text = textOf({ before: tree('a: "old"', 'b: "kept"'), after: tree('a: ""', 'b: "kept"', 'c: "x"') });
  const diff = ['  {', '-   a: "old",', '+   a: "",', '    b: "kept",', '+   c: "x",', '  }'];
  expect(text).toContain(diff.map((line) => `    ${line}`).join('\n'));
});

test('each write that was not undone has a frame, or at least its place', () => {
  const unread = { code: 'delete rows[id]', location: { file: 'gone.js', line: 3, column: 1 } };
  const text = textOf({ writes: [write, unread] });
  expect(text).toContain('not undone: this.#count++ in Ledger.add (src/ledger.ts:12)');
  expect(text).toContain('    > 12 |   this.#count++;\n         |   ^\n');
  expect(text).toContain('not undone: delete rows[id] at gone.js:3');
});

test('a second violation with the same witness does not repeat it', () => {
  const text = textReport(violated([violation(), violation({ kind: 'lost', message: '0 was dropped' })]));
  expect(text).toContain('0 was dropped\n\n    same steps and states as above');
  expect([text.split('push(2)').length, text.split('> 61 |').length]).toEqual([2, 2]);
});

test.each(Object.entries(HINTS))('%s has its hint', (kind, hint) => {
  expect(textOf({ kind })).toMatch(new RegExp(`fixing-a-violation.md#${kind}\n`));
  expect(textOf({ kind })).toContain(`fix: ${hint}\n`);
});

const site = (line) => ({ line, column: 3, code: 'parse(text)' });
const file = (name, failed, unreached) => ({ file: name, failed, unreached, exemptions: 1 });
const files = (length, failed) => Array.from({ length }, (_, index) => file(`${index}.ts`, failed, [site(1)]));

test('a pass lists the sites that no fault reached', () => {
  const text = textReport(
    passed({ sites: [...files(1, []), file('a.ts', [site(9)], [1, 2, 3, 4, 5, 6, 7].map(site))] }),
  );
  expect(text).toContain('sites: a.ts: faults injected at 1 of 8 sites, 7 never reached, 1 exemption\n');
  expect(text).toMatch(/never reached 5:3 parse\(text\)\n +… 2 more sites\n  sites: 0.ts: faults injected at 0 of 1/);
});

test.each([
  [files(11, []), 'sites: 11 files: faults injected at 0 of 11 sites, 11 never reached, 11 exemptions'],
  [[...files(3, []), ...files(12, [site(2)])], 'sites: 5 more files: faults injected at 2 of 7 sites, 5 never reached'],
])('many files are summed: %#', (sites, line) => {
  expect(textReport(passed({ sites }))).toContain(line);
});

test('the nearest callers follow the source of the throw', () => {
  const stack = [throwSite, ...[1, 2, 3, 4].map((line) => ({ file: 'a.ts', line, column: 1 }))];
  expect(textOf({ stack })).toMatch(/data\[bestChild\];\n +called from a.ts:1\n.*:2\n.*:3\n\n/);
});

test('an automatic site does not name its function twice', () => {
  expect(textOf({ site: 'compare in TinyQueue._down' })).toContain(
    '← compare threw at call 1 of 2, in TinyQueue._down (',
  );
});

test('states that look the same are said to', () => {
  expect(textOf({ after: '[0, 1, 2]' })).toContain('after   [0, 1, 2]  (looks the same)');
});

test('a failed write gets advice about files', () => {
  expect(textOf({ kind: 'changed', site: 'fs.writeFile' })).toContain('fix: Stage and commit: write a temporary file');
  expect(textOf({ kind: 'swallowed', fault: { ...fault, failure: 'short write' } })).toContain('check the count');
});

test('a run of several targets ends with those that failed', () => {
  expect(textReport([violated(), passed(), errored()])).toMatch(
    /\n\n✗ tinyqueue: pop\n! cache: failed with no fault\n\n! 3 targets: .*\n$/,
  );
});

test('an accepted violation takes one line', () => {
  const text = textReport(accepted());
  expect(text).toContain('accepted: pop: invariant at compare');
  expect(text).toContain('✓ 1 target: 1 passed. 1 accepted violation');
  expect(text).not.toContain('push(0)');
});

test('baseline entries that were not seen are listed', () => {
  expect(textReport(fullReport())).toContain('--update-baseline drops them:\n  old › clear: lost at hash');
});

test('regression tests come when asked for', () => {
  const lines = regressionTest(violated(), violation()).trimEnd().split('\n');
  expect(textReport(violated(), { regressionTests: true })).toContain(
    lines.map((line) => line && `    ${line}`).join('\n'),
  );
  expect(textReport(violated())).not.toContain('assertFixed');
});

test('colour is added when asked for, and changes no word', () => {
  const colored = textReport(fullReport(), { color: true });
  expect(colored).toContain('\u001b[31m✗');
  expect(stripVTControlCharacters(colored)).toBe(textReport(fullReport()));
});
