import { check, target } from 'panic-check';
import { expect, test } from 'vitest';
import { kindsOf, small } from '../support.js';

const failing = (onFault) =>
  target('failing', () => ({ items: [] })).operation('add', [small], (state, value, faults) => {
    try {
      faults.point('audit');
    } catch (error) {
      onFault(state);
      throw error;
    }
    state.items.push(value);
  });

test('a reader that changes its subject is never followed by a step', async () => {
  let wasFollowed = false;
  const subject = failing((state) => (wasFollowed ||= state.isRead === true));
  expect(
    (
      await check(
        subject.observe((state) => (state.isRead = true)),
        { seed: 1, steps: 20 },
      )
    ).status,
  ).toBe('passed');
  expect(wasFollowed).toBe(false);
});

// With seed 1, no list in the first block of scenarios has these two at its end.
const isRare = ({ items }) => items.length > 12 && items.at(-1) === 7 && items.at(-2) === 1;
const rarely = async (subject) => {
  expect((await check(subject, { seed: 1, steps: 20, runs: 10 })).status).toBe('passed');
  return kindsOf(await check(subject, { seed: 1, steps: 20, runs: 300 }));
};

test('rare damage is found when it is in the graph, though the observer misses it', async () => {
  const subject = failing((state) => (state.isStuck ||= isRare(state) || undefined));
  const reading = subject.operation('ask', [], (state) => state.isStuck === true, { weight: 0.3 });
  expect(await rarely(reading.observe(({ items }) => [...items]))).toEqual(['diverged']);
});

test('rare damage is found when it is outside the graph', async () => {
  const stuck = new WeakSet();
  const subject = failing((state) => isRare(state) && stuck.add(state));
  expect(await rarely(subject.observe((state) => [stuck.has(state), ...state.items]))).toEqual(['changed']);
  expect(await rarely(subject.operation('ask', [], (state) => stuck.has(state), { weight: 0.3 }))).toEqual([
    'diverged',
  ]);
});

test('rare damage outside the graph is found though a retry mends it', async () => {
  const stuck = new WeakSet();
  const subject = target('mended', () => ({ items: [] }))
    .operation('add', [small], (state, value, faults) => {
      if (state.items.length > 12) stuck.add(state);
      faults.point('audit');
      stuck.delete(state);
      state.items.push(value);
    })
    .operation('ask', [], (state) => stuck.has(state), { weight: 0.05 });
  for (const seed of [1, 2, 3]) expect(kindsOf(await check(subject, { seed, steps: 20 }))).toEqual(['diverged']);
});
