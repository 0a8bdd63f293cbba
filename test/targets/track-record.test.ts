import { readFileSync } from 'node:fs';
import { marked } from 'marked';
import { check } from 'panic-check';
import { beforeAll, expect, test } from 'vitest';
import { asyncRowsOf } from '../../bench/track-record/async-rows.js';
import { runConfirmations } from '../../bench/track-record/confirmations.js';
import { page } from '../../bench/track-record/page.js';
import { rowsOf } from '../../bench/track-record/rows.js';
import { nano } from '../../bench/track-record/specs/async/stores.panic.js';
import { tinyqueue } from '../../bench/track-record/specs/heaps.panic.js';

let confirmations;
let ofTinyqueue;
let result;

beforeAll(async () => {
  confirmations = runConfirmations('confirm');
  ofTinyqueue = confirmations.filter(({ target }) => target === 'tinyqueue');
  result = { ...(await check(tinyqueue, { seed: 1, runs: 20 })), file: 'specs/heaps.panic.ts' };
});

const rowsIn = (markdown, secondHeading = 'Version') =>
  marked
    .lexer(markdown)
    .filter(({ type, header }) => type === 'table' && header[1].text === secondHeading)
    .flatMap(({ rows }) => rows.map((cells) => cells.map(({ text }) => text)));

const published = (secondHeading?: string) => rowsIn(readFileSync('docs/track-record.md', 'utf8'), secondHeading);

test('the plain scripts confirm exactly the corrupt rows of the page', () => {
  const corrupt = published().filter((row) => row[3] === '**corrupt**');
  const confirmed = confirmations.map(({ target, about }) => `${target} \`${about}\``);
  expect(corrupt.map(([target, , operation]) => `${target} ${operation}`).sort()).toEqual(confirmed.sort());
});

test('the page has at least 15 packages, at the versions that are pinned', () => {
  const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const versions = Object.fromEntries(published().map(([target, version]) => [target.split(' ')[0], version]));
  expect(Object.keys(versions).length).toBeGreaterThanOrEqual(15);
  expect(devDependencies).toMatchObject(versions);
});

test('the witness of a corrupt row shows corruption, not a mere change', () => {
  const [push, pop] = rowsIn(page(rowsOf([result], ofTinyqueue), [], 'the command'));
  expect(push[5]).toMatch(/^`push\(\d+\)` \*\*`push\(\d+\)`\*\* \(`compare` throws at call 1\): \[invariant\]/);
  expect(pop[5]).toMatch(/\*\*`pop\(\)`\*\* .*\[(invariant|lost)\]/);
});

test('a corrupt row with no script is refused', () => {
  expect(() => rowsOf([result], ofTinyqueue.slice(1))).toThrow('tinyqueue › push is corrupt, but no script');
});

test('corruption that only a script shows is refused', () => {
  expect(() => rowsOf([result], confirmations)).toThrow(/heap-js › push is corrupt in .*, but was not graded so/);
});

test('a package that is not pinned is refused', () => {
  expect(() => rowsOf([{ ...result, target: 'vitest' }], [])).toThrow('Pin it');
});

test('the plain scripts confirm exactly the broken rules of the page', () => {
  const confirmed = runConfirmations('confirm/async').map(({ target, about, seen }) => [target, `\`${about}\``, seen]);
  expect(new Set(published('What fails'))).toEqual(new Set(confirmed));
});

test('the page has at least 20 packages that are no containers, at the versions that are pinned', () => {
  const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const cells = published('No rule broken').map(([, sound, broken]) =>
    `${sound}, ${broken}`.replaceAll(/ \(.*?\)/g, ''),
  );
  const names = cells.flatMap((cell) => cell.split(', ')).filter(Boolean);
  const versions = Object.fromEntries(names.map((name) => [name.split(' ')[0], name.split(' ').at(-1)]));
  expect(Object.keys(versions).length).toBeGreaterThanOrEqual(20);
  expect(devDependencies).toMatchObject(versions);
});

test('a broken rule and a script must agree', async () => {
  const broken = await check(nano, { seed: 1, runs: 3 });
  const script = { target: 'nanostores', about: 'listener', seen: '', script: 'stores.js' };
  expect(asyncRowsOf([broken], [script])).toMatchObject([{ findings: [{ witness: { kind: 'leak' } }] }]);
  expect(() => asyncRowsOf([broken], [])).toThrow('nanostores › listener breaks a rule, but no script');
  expect(() => asyncRowsOf([{ ...broken, violations: [] }], [script])).toThrow('but was not reported');
});
