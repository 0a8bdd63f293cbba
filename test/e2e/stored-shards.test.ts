import { readdirSync, readFileSync } from 'node:fs';
import type { Report } from 'panic-check';
import { beforeAll, expect, test } from 'vitest';
import { expectExit, reportIn, statusesIn } from './assertions.js';
import { createProject, type Project } from './project.js';
import { AS_JSON } from './specs.js';

// Written by the first release with these flags. Users keep such files, so these must never be written again.
const FLAGS = ['--seed', '1', '--runs', '20', '--steps', '3'];
const folder = new URL('fixtures/format-1-shards/', import.meta.url);
const FILES = Object.fromEntries(
  readdirSync(folder).map((file) => [file, readFileSync(new URL(file, folder), 'utf8')]),
);
const WHOLE: Report = JSON.parse(FILES['report.json']!);
const SHARDS = ['shard-1.json', 'shard-2.json'];
const BASELINE = ['--baseline', 'baseline.json'];

const VIOLATIONS = [
  'cart add: changed at price',
  'connection query: leak at query',
  'lock run: hang at job',
  'outbox send: changed at deliver',
];

const violationsOf = ({ targets }: Report): string[] =>
  targets.flatMap(({ target, violations }) =>
    violations.map(({ operation, kind, site }) => `${target} ${operation}: ${kind} at ${site}`),
  );

let project: Project;
beforeAll(async () => {
  project = await createProject(FILES);
});

test.for(['report.json', ...SHARDS])('%s replays as violated until the subjects are mended', async (file) => {
  const broken = await project.panicCheck(['replay', file, ...AS_JSON]);
  expectExit(broken, 1);
  expect(violationsOf(reportIn(broken))).toEqual(VIOLATIONS);

  const mended = await project.panicCheck(['replay', file, ...AS_JSON], { env: { FIXED: '1' } });
  expectExit(mended, 0);
  expect(statusesIn(mended)).toEqual({ cart: 'passed', connection: 'passed', lock: 'passed', outbox: 'passed' });
});

test('the old baseline accepts what a fresh check finds', async () => {
  const checked = await project.panicCheck([...FLAGS, ...BASELINE, '--reporter', 'json=fresh.json']);
  expectExit(checked, 0);
  expect(checked.stdout).toContain('4 accepted violations');
  expect(violationsOf(project.readJson('fresh.json'))).toEqual(VIOLATIONS);
});

test('the old shards merge into the old whole report', async () => {
  const merged = await project.panicCheck(['merge', ...SHARDS, ...AS_JSON]);
  expectExit(merged, 1);
  // A later release may add fields.
  expect(reportIn(merged).targets).toMatchObject(WHOLE.targets);
});

test('the old baseline accepts the merge of the old shards', async () => {
  const merged = await project.panicCheck(['merge', ...SHARDS, ...BASELINE]);
  expectExit(merged, 0);
  expect(merged.stdout).toContain('4 accepted violations');
});

test.for([
  ['text', /^✗ cart/],
  ['json', /"formatVersion"/],
  ['junit', /<testsuites/],
  ['sarif', /"version": "2\.1\.0"/],
  ['markdown', /^#+ /],
  ['html', /^<!doctype html>/i],
] as const)('the old report renders as %s', async ([reporter, mark]) => {
  const rendered = await project.panicCheck(['merge', 'report.json', '--reporter', reporter]);
  expectExit(rendered, 1);
  expect(rendered.stdout).toMatch(mark);
  for (const part of ['cart', 'outbox', 'the state is not as it was', 'stays acquired', 'never settles']) {
    expect(rendered.stdout).toContain(part);
  }
  // What a field that old reports lack would leave behind.
  expect(rendered.stdout).not.toMatch(/\bundefined\b|\bNaN\b/);
});
