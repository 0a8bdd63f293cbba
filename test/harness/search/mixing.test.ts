import { expect, test } from 'vitest';
import { check, target } from '../../../harness/index.js';

const loadAfterInsert = target('notes', (faults) => ({ notes: 0, read: faults.wrap('read', () => {}) }))
  .operation('insert', [], (store) => ++store.notes)
  .operation('load', [], (store) => {
    const { notes } = store;
    store.notes = 0;
    store.read();
    store.notes = notes;
  });

test('ten short scenarios put each operation after the other, on every seed', async () => {
  for (let seed = 1; seed <= 12; seed++)
    expect((await check(loadAfterInsert, { seed, runs: 10, steps: 2 })).status, `seed ${seed}`).toBe('violated');
});
