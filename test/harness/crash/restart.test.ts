import * as fs from 'node:fs';
import { join } from 'node:path';
import { target } from 'panic-check';
import { textReport } from 'panic-check/reports';
import { expect, test } from 'vitest';
import { kindsOf, list, small } from '../support.js';
import { crashed, damageOf, file, flushed, pathIn, read, replace, saving, sync } from './support.js';

function openLog(directory, cutsTornRecord) {
  const path = join(directory, 'log');
  const text = fs.readFileSync(path, 'utf8');
  const end = text.lastIndexOf('\n') + 1;
  if (cutsTornRecord && end < text.length) fs.truncateSync(path, end);
  const lines = text.slice(0, end).split('\n').slice(0, -1);
  return { path, records: lines.map((line) => JSON.parse(line)) };
}

const log = ({ cutsTornRecord = true, syncs = true, durable = false }) =>
  target('log', (faults) => {
    const directory = faults.directory();
    fs.writeFileSync(join(directory, 'log'), '');
    return openLog(directory, cutsTornRecord);
  })
    .operation('append', [small], ({ path, records }, value) => {
      fs.appendFileSync(path, `${JSON.stringify({ value })}\n`);
      if (syncs) sync(path);
      records.push({ value });
    })
    .observe(({ records }) => records)
    .restart(async (directory) => openLog(directory, cutsTornRecord), { durable });

test('a torn record that is kept shows at the second restart', async () => {
  const { violations } = await crashed(log({ cutsTornRecord: false }));
  expect(violations).toMatchObject([
    { site: '(kill)', message: expect.stringContaining('second restart'), crash: { cure: 'cut-record' } },
  ]);
  expect(await damageOf(log({ durable: true }))).toEqual([]);
});

test('the latest records may be lost, unless the subject is durable', async () => {
  expect(await damageOf(log({ syncs: false }))).toEqual([]);
  expect(await damageOf(log({ syncs: false, durable: true }))).toEqual(['(power-cut) sync-file']);
});

test('two files that change one after the other keep basic, and not atomic', async () => {
  const both = (path, text) => (flushed(path, text), flushed(`${path}.copy`, text));
  const subject = saving(both)
    .observe((path) => [read(path), fs.existsSync(`${path}.copy`) && read(`${path}.copy`)])
    .restart(pathIn);
  expect(await damageOf(subject.guarantee('basic'))).toEqual([]);
  expect(kindsOf(await crashed(subject.guarantee('atomic')))).toEqual(['changed']);
});

test('no finally runs, so a lock stays unless restart clears it', async () => {
  const locking = (path, text) => {
    fs.mkdirSync(`${path}.lock`);
    try {
      flushed(path, text);
    } finally {
      fs.rmdirSync(`${path}.lock`);
    }
  };
  const unlock = (directory) => {
    fs.rmSync(`${pathIn(directory)}.lock`, { recursive: true, force: true });
    return pathIn(directory);
  };
  expect(await damageOf(file(locking))).toEqual(['(kill) recover']);
  expect(await damageOf(file(locking).restart(unlock))).toEqual([]);
});

test('each restart gets a path of its own, and none is left', async () => {
  const [given, asked] = [[], []];
  const subject = file(flushed).restart((directory, faults) => {
    given.push(directory);
    asked.push(faults.directory());
    return pathIn(directory);
  });
  await crashed(subject, { runs: 1 });
  expect(new Set(given).size).toBe(Math.max(2, given.length));
  expect(asked).toEqual(given);
  expect(given.filter((directory) => fs.existsSync(directory))).toEqual([]);
});

test('with invariants alone, crashes are judged and graded as basic', async () => {
  const parsing = (write) =>
    saving(write)
      .invariant('it parses', (path) => void read(path))
      .restart(pathIn);
  expect(await crashed(parsing(flushed))).toMatchObject({
    status: 'passed',
    operations: { save: { observed: 'basic' } },
    notes: [expect.stringContaining('Add .observe()')],
  });
  expect(kindsOf(await crashed(parsing(replace)))).toEqual(['invariant']);
});

test('restart turns both schedules on, and they can be tolerated by site', async () => {
  const unnamed = { schedules: undefined };
  expect(await damageOf(file(replace), unnamed)).toEqual(['(power-cut) sync-first']);
  expect(await damageOf(file(replace).tolerate('broken', '(power-cut)'), unnamed)).toEqual([]);
});

test('the files that a failed call leaves are opened again, though the subject answers from memory', async () => {
  const cached = (write) =>
    target('cached', (faults) => {
      const path = pathIn(faults.directory());
      fs.writeFileSync(path, '0');
      return { path, value: 0 };
    })
      .operation('save', [small], (subject, value) => {
        write(subject.path, JSON.stringify([value]));
        subject.value = [value];
      })
      .observe(({ value }) => value)
      .restart((directory) => ({ path: pathIn(directory), value: read(pathIn(directory)) }));
  const failing = { schedules: ['once'] };
  expect((await crashed(cached(fs.writeFileSync), failing)).violations).toMatchObject([
    {
      kind: 'broken',
      site: 'fs.writeFile',
      message: expect.stringMatching(/^when its files are opened again, restart/),
    },
  ]);
  expect(await damageOf(cached(flushed), failing)).toEqual([]);
});

test('a change that is never written is not blamed on the crash', async () => {
  const subject = saving(flushed)
    .observe((path) => fs.existsSync(path) && read(path))
    .restart((directory) => join(directory, 'misspelt.json'));
  expect(textReport(await crashed(subject, { schedules: ['kill'] }))).toContain('restart opens other files');
});

test.for([
  [
    'no directory',
    list(({ audit }) => audit())
      .observe(({ items }) => items)
      .restart(() => ({ items: [] })),
    'faults.directory()',
  ],
  ['no reader', saving(flushed).restart(pathIn), '.observe()'],
  ['no restart', saving(flushed), '.restart('],
  ['a misspelt option', file(flushed, { durabel: true }), 'durable'],
])('%s is a usage error that names the cure', async ([, subject, cure]) => {
  expect((await crashed(subject)).error).toMatchObject({ code: 'usage', message: expect.stringContaining(cure) });
});
