import { check } from 'panic-check';
import { expect, test } from 'vitest';
import { rowsOf } from '../../bench/scan-record/rows.js';
import { VERSIONS } from '../../bench/scan-record/run.js';
import { packageOf } from '../../bench/scan-record/subjects.js';
import { tinyqueue } from '../../bench/track-record/specs/heaps.panic.js';
import { tokensOf } from '../docs/pages.js';

test('the page has at least 30 packages, at the versions that are pinned', () => {
  const tables = tokensOf('docs/track-record-scan.md', 'table').filter(({ header }) => header[1].text === 'Version');
  const rows = tables.flatMap(({ rows }) => rows.map(([module, version]) => [packageOf(module.text), version.text]));
  expect(Object.fromEntries(rows)).toEqual(VERSIONS);
  expect(Object.keys(VERSIONS).length).toBeGreaterThanOrEqual(30);
});

test('scan and the plain scripts must agree', async () => {
  const result = { ...(await check(tinyqueue, { seed: 1, runs: 20 })), scanned: { module: 'a', export: 'B' } };
  const rowsWith = (...operations) =>
    rowsOf(
      [['Heaps', result]],
      operations.map((operation) => ({ target: 'a B', operation, seen: '', script: 'c.js' })),
    );
  expect(rowsWith('push', 'pop')[0].findings).toHaveLength(2);
  expect(() => rowsWith('push')).toThrow('a B › pop is violated, but no script');
  expect(() => rowsWith('push', 'pop', 'peek')).toThrow('a B › peek is damaged in c.js, but scan passed it');
});
