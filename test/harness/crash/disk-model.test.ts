import * as fs from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { crashed, damageOf, file, flushed, lasting, replace, sync } from './support.js';

const DURABLE = { durable: true };

const syncing = (between) => (path, text) => {
  fs.writeFileSync(`${path}.tmp`, text);
  between(`${path}.tmp`);
  fs.renameSync(`${path}.tmp`, path);
};

const throughHandle = (isSynced) => async (path, text) => {
  const handle = await open(`${path}.tmp`, 'w');
  await handle.writeFile(text);
  if (isSynced) await handle.sync();
  await handle.close();
  await rename(`${path}.tmp`, path);
};

const throughStream = (flush) => async (path, text) => {
  await pipeline([text.slice(0, 3), text.slice(3)], fs.createWriteStream(`${path}.tmp`, { flush }));
  await rename(`${path}.tmp`, path);
};

test.for([
  ['flush: true', flushed],
  ['fsync on another descriptor', syncing(sync)],
  ['fdatasync', syncing((path) => sync(path, fs.fdatasyncSync))],
  ['a write in synchronous mode', (path, text) => replace(path, text, { flag: 'as' })],
  ['the sync of a handle', throughHandle(true)],
  ['a stream that flushes', throughStream(true)],
])('%s keeps the data of a file that is renamed', async ([, write]) => {
  expect(await damageOf(file(write))).toEqual([]);
});

test.for([
  ['no sync', replace],
  ['a sync of the directory alone', syncing((path) => sync(dirname(path)))],
  ['a sync after the rename', (path, text) => (replace(path, text), sync(path))],
  ['a handle with no sync', throughHandle(false)],
  ['a stream with no flush', throughStream(false)],
])('with %s the name outruns the data, though a kill does no harm', async ([, write]) => {
  expect(await damageOf(file(write))).toEqual(['(power-cut) sync-first']);
});

test('a kill tears a write in place, also one that is synced', async () => {
  const subject = file((path, text) => fs.writeFileSync(path, text, { flush: true }));
  expect(await damageOf(subject, { schedules: ['kill'] })).toEqual(['(kill) replace']);
});

test('a durable rename needs a sync of its directory, not of its file', async () => {
  const syncsFile = (path, text) => (flushed(path, text), sync(path));
  expect(await damageOf(file(syncsFile, DURABLE))).toEqual(['(power-cut) sync-directory']);
  expect(await damageOf(file(lasting, DURABLE))).toEqual([]);
});

test('work that a step leaves behind is cut off too', async () => {
  const later = (write) => (path, text) => void setTimeout(() => write(path, text), 10);
  expect(await damageOf(file(later(fs.writeFileSync)), { schedules: ['kill'] })).toEqual(['(kill) replace']);
  expect(await damageOf(file(later(lasting)))).toEqual([]);
  expect(await damageOf(file(later(lasting), DURABLE))).not.toEqual([]);
});

test('the witness is one step that loses least, with the changes and the files', async () => {
  const [{ steps, crash }] = (await crashed(file(replace))).violations;
  expect(steps).toHaveLength(1);
  expect(crash.changes.map(({ fate, change }) => `${fate}: ${change}`)).toEqual([
    'kept: create "data.json.tmp"',
    'torn: write 11 bytes to "data.json.tmp"',
    'kept: rename "data.json.tmp" to "data.json"',
  ]);
  expect(crash.files).toEqual([{ path: 'data.json', content: expect.stringMatching(/^\d+ bytes?: "\{/) }]);
});

test('disks that hold the same are tried once, and those beyond the bound are counted', async () => {
  const once = { runs: 1, steps: 1, schedules: ['kill'] };
  const disksOf = async (write) => (await crashed(file(write), once)).disks;
  const plain = await disksOf(flushed);
  expect(plain.leftOut).toBe(0);
  expect(await disksOf((path, text) => (sync(path), lasting(path, text), sync(path)))).toEqual(plain);

  const many = await disksOf((path) => {
    for (let line = 0; line < 100; line++) fs.appendFileSync(`${path}.log`, 'x');
  });
  expect(many).toEqual({ tried: 64, leftOut: 102 - 64 });
});

test('a copy over the old file is told not to write in place, whatever names the cut loses too', async () => {
  const copying = (path, text) => {
    fs.writeFileSync(`${path}.tmp`, text, { flush: true });
    fs.copyFileSync(`${path}.tmp`, path);
    sync(path);
  };
  expect(await damageOf(file(copying), { schedules: ['power-cut'] })).toEqual(['(power-cut) replace']);
});
