import { target } from 'panic-check';
import { expect, test } from 'vitest';
import { findingsOf, quickly } from '../support.js';

const pool = (onFailure) =>
  target('pool', () => ({ sockets: [], spare: [], attempts: 0 }))
    .operation('open', [], (subject, faults) => {
      subject.attempts++;
      const close = subject.spare.pop() ?? faults.acquire('socket');
      try {
        faults.point('login');
      } catch (error) {
        onFailure(subject, close, error);
        throw error;
      }
      subject.sockets.push(close);
    })
    .guarantee('basic');

test('a resource that nothing can release is a leak, though a harmless change hides it from counting', async () => {
  expect((await quickly(pool(() => {}))).violations).toMatchObject([
    { kind: 'leak', message: expect.stringContaining('nothing can reach'), steps: [{ operation: 'open' }] },
  ]);
});

test.each([
  ['is released', (_subject, close) => close()],
  ['is kept for the next call', ({ spare }, close) => spare.push(close)],
  ['a timer will release', (_subject, close) => setTimeout(() => close(), 60_000).unref()],
  ['the error carries', (_subject, close, error) => Object.assign(error, { close })],
])('one that %s is none', async (_what, onFailure) => {
  expect(await findingsOf(pool(onFailure), { runs: 2, steps: 3 })).toEqual([]);
});
