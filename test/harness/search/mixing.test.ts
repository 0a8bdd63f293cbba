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

test('one async operation among several that are not leaves the search more room than all do', async () => {
  const audit = (_subject, faults) => faults.point('audit');
  const later = async (subject, faults) => audit(subject, faults);
  const stepsWith = async (run) => {
    const three = target('three', () => ({}))
      .operation('first', [], run)
      .operation('second', [], run)
      .operation('third', [], later);
    return (await check(three, { seed: 1, runs: 1 })).settings.steps;
  };
  expect([await stepsWith(audit), await stepsWith(later)]).toEqual([24, 12]);
});
