import { check, target } from 'panic-check';
import { expect } from 'vitest';

export const briefly = (subject, options) => check(subject, { seed: 1, runs: 3, steps: 3, ...options });

/** What `read` gives inside a subject, which is the same each time. */
export async function inside(read, options) {
  let last;
  const reading = target('reading', () => ({})).operation('read', [], async (_, faults) => {
    faults.point('start');
    return (last = await read(faults));
  });
  const { status, error, notes } = await briefly(reading.guarantee('basic'), { runs: 1, steps: 1, ...options });
  expect({ status, error, notes: notes.filter((note) => /Clean runs|remembers/.test(note)) }).toEqual({
    status: 'passed',
    notes: [],
  });
  return last;
}

/** Counts after `work`, or wrongly before the fault. */
export const counting = (work, isSound = true, create = () => ({})) =>
  target('counting', (faults) => ({ count: 0, tools: create(faults) }))
    .operation('count', [], async (subject, faults) => {
      await work(subject.tools, faults);
      if (!isSound) subject.count++;
      faults.point('audit');
      if (isSound) subject.count++;
    })
    .observe(({ count }) => count);

/** The sound twin passes with no note, and the broken one is `changed`. */
export async function expectRightVerdicts(make, options) {
  const [sound, broken] = [await briefly(make(true), options), await briefly(make(false), options)];
  expect([sound.status, sound.error, sound.notes]).toEqual(['passed', undefined, []]);
  expect([broken.error, broken.violations.map(({ kind }) => kind)]).toEqual([undefined, ['changed']]);
}
