import { target } from 'panic-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { auditsFirst, auditsLast, delay, kindsOf, list, quickly, small } from '../support.js';

const briefly = (subject, options) => quickly(subject, { runs: 2, steps: 2, ...options });

afterEach(() => vi.useRealTimers());

test('every function of a spec may return a promise', async () => {
  const asynchronous = (add) =>
    target('async', async (faults) => ({ items: [], audit: faults.wrap('audit', () => {}) }))
      .operation('add', [small], async (subject, value) => add(subject, value), { when: async () => true })
      .operation('never', [], () => expect.unreachable(), { when: async () => false })
      .observe(async ({ items }) => items)
      .elements(async ({ items }) => items)
      .invariant('numbers', async ({ items }) => !items.includes('hole'))
      .poison({ isPoisoned: async () => false })
      .teardown(async () => {});
  expect(await quickly(asynchronous(auditsFirst))).toMatchObject({
    status: 'passed',
    gaps: [{ code: 'unreached-operation', operation: 'never' }],
  });
  expect(kindsOf(await quickly(asynchronous(auditsLast)))).toEqual(['changed']);
  expect(
    kindsOf(await quickly(asynchronous(({ items, audit }) => (items.push('hole'), audit(), items.pop())))),
  ).toEqual(['invariant']);
});

describe('a callback that returns a promise', () => {
  const counting = (guard, options) =>
    target('counting', (faults) => ({ running: 0, work: faults.wrap('work', async () => {}, options) })).operation(
      'run',
      [],
      (subject) => {
        subject.running++;
        return guard(subject.work, () => subject.running--);
      },
    );
  const catchesRejections = (work, done) => work().finally(done);
  function catchesThrows(work, done) {
    try {
      return work().then(done);
    } catch (error) {
      done();
      throw error;
    }
  }
  const failureOf = async (...args) => (await quickly(counting(...args))).violations[0]?.fault.failure;

  test('is failed by a throw and by a rejection', async () => {
    expect(await failureOf(catchesRejections)).toBe('throw');
    expect(await failureOf(catchesThrows)).toBe('rejection');
  });

  test('or in the one way that is asked for', async () => {
    expect(await failureOf(catchesRejections, { as: 'rejection' })).toBeUndefined();
    expect(await failureOf(catchesThrows, { as: 'throw' })).toBeUndefined();
  });
});

describe('while an operation settles', () => {
  test('faults stay armed across timers', async () => {
    const slow = list(async (subject, value) => (await delay(2), auditsLast(subject, value)));
    expect(kindsOf(await briefly(slow))).toEqual(['changed']);
  });

  const cleansUp = (schedule) =>
    list(async ({ items, audit }, value) => {
      items.push(value);
      try {
        audit();
      } catch (error) {
        schedule(() => items.pop());
        throw error;
      }
    });

  test.each([
    ['a microtask', queueMicrotask],
    ['a tick', (undo) => process.nextTick(undo)],
    ['an immediate', (undo) => setImmediate(() => setImmediate(undo))],
    ['a timer', (undo) => setTimeout(() => setTimeout(() => undo(), 3), 3)],
    ['a file system call', (undo) => process.getBuiltinModule('node:fs').stat('.', undo)],
  ])('clean-up in %s gets its turn before the verdict', async (_what, schedule) => {
    expect((await briefly(cleansUp(schedule))).status).toBe('passed');
  });

  test('clean-up that is due after "settle" does not', async () => {
    expect(
      kindsOf(
        await briefly(
          cleansUp((undo) => setTimeout(() => undo(), 40)),
          { settle: 1 },
        ),
      ),
    ).toEqual(['changed']);
  });

  test('a timer that is not awaited is named in a note', async () => {
    const timers = [];
    const flushing = list(
      (subject, value) => (auditsFirst(subject, value), void timers.push(setTimeout(() => {}, 60_000))),
    );
    const { notes } = await briefly(flushing.teardown(() => timers.splice(0).forEach(clearTimeout)));
    expect(notes).toEqual([expect.stringContaining('a timer of 60 s')]);
  });
});

test("the test's fake timers do not stop a check", async () => {
  vi.useFakeTimers();
  const waiting = list(async (subject, value) => {
    const waited = delay(5000);
    await vi.advanceTimersByTimeAsync(5000);
    await waited;
    auditsLast(subject, value);
  });
  expect(kindsOf(await briefly(waiting))).toEqual(['changed']);
});

test('checks that run at once keep their faults apart', async () => {
  const later = (add) => list(async (subject, value) => (await Promise.resolve(), add(subject, value)));
  const targets = [later(auditsFirst), later(auditsLast), list(auditsFirst)];
  const together = await Promise.all(targets.map((each) => quickly(each, { runs: 30 })));
  for (const [index, each] of targets.entries()) expect(together[index]).toEqual(await quickly(each, { runs: 30 }));
});
