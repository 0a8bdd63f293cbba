import { expect, test } from 'vitest';
import { HINTS } from '../../reports/hints.js';
import { sarifReport } from '../../reports/index.js';
import { isSarif, readSarifRun } from './readers.js';
import { accepted, errored, fullReport, passed, throwSite, violated, violation, write } from './samples.js';

const runOf = (input, options) => readSarifRun(sarifReport(input, options));
const alertOf = (fields, options) => runOf(violated([violation(fields)]), options).results[0];
const placeOf = ({ physicalLocation: { artifactLocation, region } }) => `${artifactLocation.uri}:${region.startLine}`;

test('the schema that these tests use can refuse a log', () => {
  const log = JSON.parse(sarifReport(violated()));
  log.runs[0].results[0].level = 'fatal';
  expect(isSarif(log)).toBe(false);
});

test('each violation is a result under the rule of its kind', () => {
  const { tool, results } = runOf(fullReport());
  expect(results.map(({ ruleId }) => ruleId)).toEqual(['invariant', 'diverged', 'leak', 'invariant']);
  for (const { ruleId, ruleIndex } of results) {
    expect(tool.driver.rules[ruleIndex]).toMatchObject({
      id: ruleId,
      help: { text: expect.stringContaining(HINTS[ruleId]) },
    });
  }
});

test('a pass is an empty list of results, which closes old alerts', () => {
  expect(runOf(passed())).toMatchObject({ results: [], invocations: [{ executionSuccessful: true }] });
});

test('a check that could not judge is an unsuccessful run, and says why', () => {
  const [{ executionSuccessful, toolExecutionNotifications }] = runOf(errored()).invocations;
  expect(executionSuccessful).toBe(false);
  expect(toolExecutionNotifications).toMatchObject([
    { level: 'error', message: { text: expect.stringContaining('cache: Invariant "fits" fails') } },
  ]);
});

test('an accepted violation is a suppressed note', () => {
  expect(runOf(accepted()).results).toMatchObject([{ level: 'note', suppressions: [{ kind: 'external' }] }]);
  expect(runOf(violated()).results).toMatchObject([{ level: 'error', suppressions: [] }]);
});

test.each([
  ['the nearest frame in the repository', { stack: [throwSite, write.location] }, 'src/ledger.ts:12'],
  ['else a write', { writes: [write] }, 'src/ledger.ts:12'],
  ['else the spec', {}, 'specs/queue.panic.ts:1'],
  ['never above the repository', { stack: [{ ...throwSite, file: '../lib/a.js' }] }, 'specs/queue.panic.ts:1'],
  ['as a URI', { stack: [{ ...throwSite, file: 'my src/é#1.ts' }] }, 'my%20src/%C3%A9%231.ts:61'],
])('an alert stands at %s', (_, fields, place) => {
  expect(alertOf(fields).locations.map(placeOf)).toEqual([place]);
});

test('paths start at the root of the repository', () => {
  const stack = [{ ...throwSite, file: '../lib/a.js' }];
  expect(alertOf({ stack }, { directory: 'packages\\app' }).locations.map(placeOf)).toEqual(['packages/lib/a.js:61']);
});

test('the throw and each write are related locations, linked and framed in the message', () => {
  const { relatedLocations, message } = alertOf({ writes: [write] });
  expect(relatedLocations.map(placeOf)).toEqual(['node_modules/tinyqueue/index.js:61', 'src/ledger.ts:12']);
  expect(relatedLocations[1].physicalLocation).toMatchObject({
    region: { startColumn: 5, endColumn: 19, snippet: { text: 'this.#count++;' } },
    contextRegion: { startLine: 11, endLine: 13 },
  });
  expect(message.text).toContain('[failed here: compare](1)\n[not undone: this.#count++](2)');
  expect(message.text).toContain('> 12 |   this.#count++;');
});

test('a fingerprint follows the identity of a violation and nothing else', () => {
  const print = (fields, resultFields) =>
    runOf(violated([violation(fields)], resultFields)).results[0].partialFingerprints['panicCheckIdentity/v1'];
  expect(print({ message: 'other', steps: [], stack: [{ ...throwSite, line: 60 }] }, { seed: 2 })).toBe(print());
  const others = [print({ operation: 'x' }), print({ kind: 'lost' }), print({ site: 'x' }), print({}, { target: 'x' })];
  expect(new Set([print(), ...others]).size).toBe(5);
});
