import fs from 'node:fs';
import { check, target } from 'panic-check';
import { expect, test } from 'vitest';

const NOW = 1e12;

/** What `action` gives in a clean run, with the path of a file. */
async function inCheck(action) {
  const values = [];
  const subject = target('times', (faults) => `${faults.directory()}/a`).operation(
    'run',
    [],
    async (path) => {
      fs.writeFileSync(path, 'text');
      values.push(await action(path));
    },
    { guarantee: 'basic' },
  );
  expect((await check(subject, { seed: 1, runs: 1, steps: 1, now: NOW })).error).toBeUndefined();
  return values[0];
}

test('a time of access that was set is kept', async () => {
  const times = await inCheck((path) => {
    fs.utimesSync(path, 1, 2);
    fs.utimesSync(path, 3, 2);
    const { atimeMs, mtimeMs } = fs.statSync(path);
    return [atimeMs, mtimeMs];
  });
  expect(times).toEqual([3000, 2000]);
});

test.each([
  [true, 2000],
  [false, NOW],
])('a copy with preserveTimestamps: %s has the time %d', async (preserveTimestamps, expected) => {
  const time = await inCheck(async (path) => {
    fs.utimesSync(path, 1, 2);
    await fs.promises.cp(path, `${path}.copy`, { preserveTimestamps });
    return fs.statSync(`${path}.copy`).mtimeMs;
  });
  expect(time).toBe(expected);
});

test("a Blob can still be read after its file has been given the clock's time", async () => {
  const text = await inCheck(async (path) => {
    const blob = await fs.openAsBlob(path);
    fs.statSync(path);
    return blob.text();
  });
  expect(text).toBe('text');
});
