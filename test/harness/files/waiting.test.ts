import fs from 'node:fs';
import { check, target } from 'panic-check';
import { expect, test } from 'vitest';
import { currentEnvironment } from '../../../harness/environment/environment.js';
import { activeResources } from '../../../harness/environment/pending-work.js';
import './in-memory.js';

/** Each count that `action` has reported, of the requests that the engine would wait for in real time. */
async function requestCounts(action) {
  const counts = new Set();
  const subject = target('reader', (faults) => {
    const path = `${faults.directory()}/a`;
    fs.writeFileSync(path, 'x'.repeat(100_000));
    return path;
  }).operation('use', [], async (path, faults) => {
    await action(path, () => counts.add(currentEnvironment().pending.requests.size)).catch(() => {});
    faults.point('end');
  });
  await check(subject, { seed: 1, runs: 1, steps: 1 });
  return [...counts];
}

test('a Blob is waited for while it is read, and no longer', async () => {
  const whileReading = async (path, report) => {
    const text = (await fs.openAsBlob(path)).text();
    let hasEnded = false;
    void text.then(() => (hasEnded = true));
    const look = () => hasEnded || [report(), setImmediate(look)];
    look();
    await text;
  };
  const afterwards = async (path, report) => {
    await (await fs.openAsBlob(path)).text();
    report();
  };
  expect(await requestCounts(whileReading)).not.toContain(0);
  expect(await requestCounts(afterwards)).toEqual([0]);
  expect(activeResources()).not.toContain('FileHandleReadWrap');
});

test('a web stream that has ended is not waited for', async () => {
  const counts = await requestCounts(async (path, report) => {
    const handle = await fs.promises.open(path);
    await handle
      .readableWebStream()
      .pipeTo(new WritableStream())
      .finally(() => handle.close());
    report();
  });
  expect(counts).toEqual([0]);
});

test('a writeFile that waits for its source is no work of the disk', async () => {
  const counts = await requestCounts(async (path, report) => {
    async function* source() {
      await new Promise((resolve) => setImmediate(resolve));
      report();
      yield 'text';
    }
    await fs.promises.writeFile(path, source());
  });
  expect(counts).toEqual([0]);
});
