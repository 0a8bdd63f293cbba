import { expect, test } from 'vitest';
import type { Report } from '../../../harness/base/result.js';
import type { StoredEntry } from '../../../harness/stored/baseline-file.js';
import { applyBaseline, updatedBaseline } from '../../../harness/stored/baseline.js';
import { errored, operation, passed, reportOf, violated, violation } from '../../reports/samples.js';

const known = { target: 'tinyqueue', operation: 'pop', kind: 'invariant', site: 'compare' } as const;
const part = { hasEveryTarget: false };
const whole = { hasEveryTarget: true };
const mended = (fields = {}) => reportOf(passed({ target: 'tinyqueue', operations: { pop: operation() }, ...fields }));

test('a known violation is kept, marked, and does not fail the run', () => {
  expect(applyBaseline([known], reportOf(violated()), part)).toMatchObject({
    status: 'passed',
    targets: [{ status: 'passed', violations: [{ ...violation(), accepted: true }] }],
    noLongerSeen: [],
  });
});

test.for([{ target: 'other' }, { operation: 'push' }, { kind: 'lost' }, { site: 'hash' }] as const)(
  'an entry with %o accepts nothing',
  (fields) => {
    expect(applyBaseline([{ ...known, ...fields }], reportOf(violated()), part).status).toBe('violated');
  },
);

test('an error is never accepted', () => {
  const report = reportOf(violated(undefined, { status: 'error', error: errored().error }));
  expect(applyBaseline([known], report, part).status).toBe('error');
});

test('what an earlier baseline accepted does not stay accepted', () => {
  const report = reportOf(violated([violation({ accepted: true })], { status: 'passed' }));
  expect(applyBaseline([], report, part).status).toBe('violated');
});

test.for([
  ['was mended', mended(), part],
  ['lost its operation', mended({ operations: { push: operation() } }), part],
  ['lost its target', reportOf(passed()), whole],
] as const)('an entry that %s is listed, and dropped by an update', ([, report, scope]) => {
  expect(applyBaseline([known], report, scope).noLongerSeen).toEqual([known]);
  expect(updatedBaseline([known], report, scope)).toEqual([]);
});

const settings = passed().settings;

test.for<[string, Report, StoredEntry]>([
  ['other targets', reportOf(passed()), known],
  ['other operations', mended({ settings: { ...settings, operations: ['push'] } }), known],
  ['other schedules', mended(), { ...known, schedule: 'pair' }],
  ['no instrumented code', mended(), { ...known, flags: ['--instrument', 'tinyqueue'] }],
  ['one shard', { ...mended(), shard: { index: 1, count: 2 } }, known],
  ['only stored steps', mended({ replayed: true }), known],
  ['an error', mended({ status: 'error', error: errored().error }), known],
  ['no call of the operation', mended({ operations: { pop: operation({ calls: 0 }) } }), known],
])('a run with %s says nothing about an entry', ([, report, entry]) => {
  expect(applyBaseline([entry], report, part).noLongerSeen).toEqual([]);
  expect(updatedBaseline([entry], report, part)).toEqual([entry]);
});

test('an interrupted run does not know which targets are gone', () => {
  const report = mended({ target: 'other', status: 'error', error: { code: 'interrupted', message: 'Stopped.' } });
  expect(updatedBaseline([known], report, whole)).toEqual([known]);
});

test("an update keeps the user's own fields, and records what a new entry needs in order to be seen", () => {
  const annotated = { ...known, why: 'see the changelog' };
  const fault = { schedule: 'pair', failure: 'throw', call: 1, calls: 1 } as const;
  const flags = ['--instrument', 'tinyqueue'];
  const report = { ...reportOf(violated([violation(), violation({ kind: 'lost', fault })])), flags };
  expect(updatedBaseline([annotated], report, part)).toEqual([
    annotated,
    { ...known, kind: 'lost', schedule: 'pair', flags },
  ]);
});
