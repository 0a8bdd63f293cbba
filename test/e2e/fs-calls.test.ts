import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import '../harness/files/in-memory.js';
import { createProject } from './project.js';

// To search further: FS_CALLS_SEEDS=3000 npx vitest run test/e2e/fs-calls.test.ts
const SEEDS = process.env.FS_CALLS_SEEDS ?? '400';

test('random calls of node:fs give the same results, errors and tree inside a check as outside', async () => {
  const project = await createProject();
  fs.cpSync(new URL('fs-calls', import.meta.url), project.folder, { recursive: true });
  const linesOf = async (where) => {
    const { code, output } = await project.node(['--no-warnings', 'run.mjs', where, '1', SEEDS]);
    expect([code, output]).toEqual([0, '']);
    return project.read(`${where}.txt`).split('\n');
  };
  const [outside, inside] = await Promise.all([linesOf('outside'), linesOf('inside')]);

  const first = outside.findIndex((line, index) => line !== inside[index]);
  expect(inside[first]).toBe(outside[first]);
  for (const outcome of ['"result"', '"threw"', '"rejected"', '"given"', '"tree"']) {
    expect(outside.filter((line) => line.includes(outcome)).length, outcome).toBeGreaterThanOrEqual(Number(SEEDS));
  }
});
