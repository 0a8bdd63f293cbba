import { expect, test } from 'vitest';
import type { Report } from '../../../harness/base/result.js';
import { mergeReports } from '../../../harness/stored/merge-reports.js';
import { operation, passed, reportOf, violated, violation } from '../../reports/samples.js';

function shard(index: number, count: number, result = passed(), fields: Partial<Report> = {}) {
  return { file: `${index}.json`, report: { ...reportOf(result), shard: { index, count }, ...fields } };
}

test('adds up the shards, in any order, into a report that is no shard', () => {
  const flags = ['--instrument', 'x'];
  const merged = mergeReports([shard(2, 2, passed(), { flags }), shard(1, 2, passed(), { flags })]);
  expect(merged).toMatchObject({ status: 'passed', flags, targets: [{ faults: 2 * passed().faults }] });
  expect(merged).not.toHaveProperty('shard');
});

test('shards that tested nothing between them do not pass', () => {
  const idle = passed({ faults: 0, operations: { push: operation({ faults: 0, observed: 'untested', points: [] }) } });
  expect(mergeReports([shard(1, 2, idle), shard(2, 2, idle)]).targets[0]!.error?.code).toBe('no-fault-point');
});

test('a violation stays accepted only if every shard that saw it accepted it', () => {
  const accepted = violated([violation({ accepted: true })], { status: 'passed' });
  expect(mergeReports([shard(1, 2, accepted), shard(2, 2, accepted)]).status).toBe('passed');
  expect(mergeReports([shard(1, 2, accepted), shard(2, 2, violated())]).status).toBe('violated');
});

test('a lone report that is no shard is given as it is', () => {
  expect(mergeReports([{ file: 'r.json', report: reportOf(violated()) }])).toEqual(reportOf(violated()));
});

const longer = passed({ settings: { ...passed().settings, runs: 7 } });

test.for([
  ['a missing shard', [shard(1, 3), shard(3, 3)], 'Shard 2/3 is missing.'],
  ['many missing shards', [shard(1, 1e9)], /^Shards 2\/1000000000, .* and more are missing/],
  ['a repeated shard', [shard(1, 2), shard(1, 2)], 'Shard 1/2 is repeated'],
  ['mixed counts', [shard(1, 2), shard(2, 3)], 'differ in the number of shards: 1.json has 2 and 2.json has 3'],
  ['mixed seeds', [shard(1, 2), shard(2, 2, passed({ seed: 2 }))], 'Give every shard the same --seed.'],
  ['mixed targets', [shard(1, 2), shard(2, 2, violated())], 'differ in their targets'],
  ['mixed settings', [shard(1, 2), shard(2, 2, longer)], 'differ in the settings of "heap"'],
  ['mixed flags', [shard(1, 2), shard(2, 2, passed(), { flags: ['--instrument', 'x'] })], 'what they instrument'],
  ['a whole run among shards', [shard(1, 2), shard(2, 2, passed(), { shard: undefined })], '2.json is not a shard'],
] as const)('refuses %s', ([, files, message]) => {
  expect(() => mergeReports([...files])).toThrow(message);
});
