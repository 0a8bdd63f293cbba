import { target } from 'panic-check';
import { expect, test, vi } from 'vitest';
import { auditsFirst, delay, findingsOf, list, quickly } from '../support.js';

const watched = (onTimeout, isSound) =>
  target('deadline', () => ({ open: true })).operation('call', [], async (subject, faults) => {
    let timer;
    try {
      await Promise.race([
        faults.wrap('io', async () => {}, { as: 'rejection' })(),
        new Promise((_resolve, reject) => (timer = setTimeout(() => onTimeout(subject, reject), 30_000))),
      ]);
      clearTimeout(timer);
    } finally {
      if (isSound) clearTimeout(timer);
    }
  });
const rejecting = (_subject, reject) => reject(new Error('too late'));

test('a deadline that is started just after the call that rejects is a leak', async () => {
  expect([await findingsOf(watched(rejecting, false)), await findingsOf(watched(rejecting, true))]).toEqual([
    ['leak'],
    [],
  ]);
});

test('a timer whose work breaks an invariant is a leak', async () => {
  const subject = watched((state) => (state.open = false), false).invariant('is open', ({ open }) => open);
  expect((await quickly(subject)).violations).toMatchObject([
    { kind: 'leak', message: expect.stringContaining('once that has run, invariant "is open" fails') },
  ]);
});

test('an interval that is left with work to do gets a note', async () => {
  const subject = list(async ({ audit }, _value, faults) => {
    const ping = faults.wrap('ping', () => {});
    const heartbeat = setInterval(() => ping(), 5000);
    audit();
    await delay(6000);
    clearInterval(heartbeat);
  }).tolerate('uncaught', 'ping');
  expect((await quickly(subject, { runs: 1 })).notes).toContainEqual(
    expect.stringContaining('leaves an interval running'),
  );
});

test('faults.advance() refuses a date that it cannot move', async ({ onTestFinished }) => {
  vi.setSystemTime(0);
  onTestFinished(() => void vi.useRealTimers());
  const subject = list(auditsFirst).operation('wait', [], (_subject, faults) => faults.advance(1000));
  expect((await quickly(subject)).error).toMatchObject({
    code: 'usage',
    message: expect.stringContaining('vi.useRealTimers()'),
  });
});

test('two calls of faults.advance() may be under way at once', async () => {
  const subject = list(auditsFirst).operation('wait', [], async (_subject, faults) => {
    await delay(1);
    const began = Date.now();
    await Promise.all([faults.advance(600), faults.advance(600)]);
    expect(Date.now() - began).toBe(600);
  });
  expect(await findingsOf(subject, { runs: 2 })).toEqual([]);
});
