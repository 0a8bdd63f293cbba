import { target } from 'panic-check';
import { expect, test } from 'vitest';
import { CreateTime } from '../../../harness/run/create-time.js';
import { quickly } from '../support.js';

function notesOn(creates: number[], wholeCheckMs: number): string[] {
  const time = new CreateTime();
  for (const milliseconds of creates) if (time.isWanted) time.add(milliseconds);
  return time.notes(wholeCheckMs);
}

const times = (count: number, milliseconds: number): number[] => Array(count).fill(milliseconds);

test('a slow create is named when it is most of a slow check', () => {
  expect(notesOn(times(300, 50), 20_000)).toEqual([expect.stringContaining('went into create')]);
});

test.each([
  ['the steps take longer', times(300, 50), 40_000],
  ['the check is quick anyway', times(10, 50), 600],
  ['each is quick', times(5000, 1), 6000],
  ['only the first is slow', [9000, ...times(100, 0.1)], 10_000],
])('it is not when %s', (_name, creates, wholeCheckMs) => {
  expect(notesOn(creates, wholeCheckMs)).toEqual([]);
});

test('the result has the note', async () => {
  const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40);
  const slow = target('slow', () => ({ woke: block() })).operation('use', [], (_subject, faults) =>
    faults.point('site'),
  );
  const { notes } = await quickly(slow, { runs: 2, steps: 2 });
  expect(notes).toContainEqual(expect.stringContaining('went into create'));
});
