import { check } from 'panic-check';
import { expect, test } from 'vitest';
import { crashedFileTransaction, fileTransaction } from '../../../targets/file-transaction/file-transaction.panic.js';
import '../../harness/files/in-memory.js';

test('the file transaction keeps its claims, with faults in every operation', async () => {
  const { error, violations, operations } = await check(fileTransaction, { seed: 1 });
  expect({ error, violations }).toEqual({ violations: [] });
  expect(Object.entries(operations).filter(([, { faults }]) => faults === 0)).toEqual([]);
});

test('a crash leaves each file whole', async () => {
  const { status, disks } = await check(crashedFileTransaction, { seed: 1 });
  expect(status).toBe('passed');
  expect(disks.tried).toBeGreaterThan(0);
});
