import crypto, { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { target } from 'panic-check';
import { expect, test } from 'vitest';
import { kindsOf } from '../support.js';
import { briefly, counting, inside } from './support.js';

const hex = (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('hex');
const UUID = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;

test.each([
  ['randomUUID', () => randomUUID(), UUID],
  ['the global randomUUID', () => globalThis.crypto.randomUUID(), UUID],
  ['randomBytes', () => hex(crypto.randomBytes(8)), /^\w{16}$/],
  ['randomBytes with a callback', async () => hex(await promisify(crypto.randomBytes)(8)), /^\w{16}$/],
  ['randomFillSync', () => hex(crypto.randomFillSync(new Uint16Array(6), 1, 4)), /^0000\w{16}0000$/],
  ['randomFill', async () => hex(await promisify(crypto.randomFill)(Buffer.alloc(10), 2)), /^0000\w{16}$/],
  ['getRandomValues', () => hex(crypto.getRandomValues(new Uint32Array(2))), /^\w{16}$/],
  ['randomInt', () => String(crypto.randomInt(1e12, 2e12)), /^1\d{12}$/],
])('%s gives the same in each run, and another value each time', async (_what, draw, pattern) => {
  const twice = async () => [await draw(), await draw()];
  const ids = await inside(twice);
  expect(ids).toEqual([expect.stringMatching(pattern), expect.stringMatching(pattern)]);
  expect(ids[0]).not.toBe(ids[1]);
  expect(await inside(twice)).toEqual(ids);
  expect(await twice()).not.toEqual(ids);
});

const rows = (isSound) =>
  target('rows', () => []).operation('add', [], (list, faults) => {
    const row = { id: randomUUID(), at: Date.now() };
    if (isSound) faults.point('check');
    list.push(row);
    if (!isSound) faults.point('check');
  });

test('a failed step that drew an id changes none that later steps draw', async () => {
  expect((await briefly(rows(true))).status).toBe('passed');
  expect(kindsOf(await briefly(rows(false)))).toEqual(['changed']);
  expect((await briefly(rows(true), { ids: 'real' })).error.code).toBe('nondeterministic');
});

test('where ids must be unique among subjects, the check goes on with real ones', async () => {
  const table = new Set();
  const insert = () => {
    const id = randomUUID();
    if (table.has(id)) throw new Error('duplicate key');
    table.add(id);
  };
  const result = await briefly(counting(insert, false));
  expect([kindsOf(result), result.notes]).toEqual([['changed'], [expect.stringContaining('went on with real ones')]]);
});

test('so it does where a subject would find the data of another under its id', async () => {
  const folders = new Map();
  const open = (id) => folders.get(id) ?? folders.set(id, new Set()).get(id);
  const store = target('store', () => open(randomUUID())).operation('add', [], (names, faults) => {
    faults.point('write');
    names.add('name');
  });
  expect(await briefly(store)).toMatchObject({ status: 'passed', notes: [expect.stringContaining('real ones')] });
});
