import { expect, test } from 'vitest';
import { auditsFirst, delay, kindsOf, list, quickly } from '../support.js';

const briefly = (subject, options) => quickly(subject.guarantee('basic'), { runs: 2, steps: 2, ...options });
const emitOf = () => Object.getOwnPropertyDescriptor(process, 'emit');

test.each([
  ['a timer', ({ audit }) => void setTimeout(() => audit(), 1)],
  [
    'a microtask',
    (_subject, _value, faults) => queueMicrotask(faults.wrap('audit', () => {}, { error: () => 'unmarked' })),
  ],
  ['a tick', ({ audit }) => process.nextTick(audit)],
  ['a promise that nobody awaits', ({ audit }) => void Promise.resolve().then(audit)],
  [
    'a falsy rejection',
    (_subject, _value, faults) =>
      void Promise.resolve().then(faults.wrap('audit', () => {}, { error: () => undefined })),
  ],
])('a fault that escapes through %s is charged to its trial', async (_what, add) => {
  const before = emitOf();
  expect((await briefly(list(add))).violations).toMatchObject([
    { kind: 'uncaught', site: 'audit', steps: [{ operation: 'add' }] },
  ]);
  expect(emitOf()).toEqual(before);
});

test('one that is handled in the background is not', async () => {
  const handling = list(
    ({ audit }) =>
      void Promise.resolve()
        .then(audit)
        .catch(() => {}),
  );
  expect(kindsOf(await briefly(handling))).toEqual([]);
});

test('an error that a clean run leaves uncaught is an error that quotes it', async () => {
  const { error } = await briefly(list(() => void Promise.reject(new Error('stray'))));
  expect(error).toMatchObject({
    code: 'clean-run',
    message: expect.stringContaining('leaves an error uncaught: Error: stray'),
  });
});

test('a fault that is thrown again after its trial is not lost', async () => {
  const rethrowing = list((subject, value) => {
    try {
      auditsFirst(subject, value);
    } catch (error) {
      setTimeout(() => {
        throw error;
      }, 30);
    }
  });
  const { violations } = await briefly(rethrowing, { settle: 0, runs: 1, steps: 1 });
  expect(violations).toMatchObject([{ kind: 'uncaught', message: expect.stringContaining('a timer later') }]);
  expect(kindsOf(await briefly(rethrowing, { runs: 1, steps: 1 }))).toEqual(['uncaught']);
});

test('an error that no subject caused reaches the handlers that were there', async () => {
  const ours = process.listeners('uncaughtException');
  const heard = [];
  process.removeAllListeners('uncaughtException').on('uncaughtException', (error) => heard.push(error.message));
  try {
    setTimeout(() => {
      throw new Error('from elsewhere');
    }, 5);
    const result = await briefly(list(async (subject, value) => (await delay(3), auditsFirst(subject, value))));
    expect([result.status, heard]).toEqual(['passed', ['from elsewhere']]);
  } finally {
    process.removeAllListeners('uncaughtException');
    for (const listener of ours) process.on('uncaughtException', listener);
  }
});

test.each(['virtual', 'real'])(
  'a fault that is put off for long on the %s clock is found, and ends no process',
  async (clock) => {
    const putOff = list((subject, value) => {
      try {
        auditsFirst(subject, value);
      } catch (error) {
        setTimeout(() => {
          throw error;
        }, 300);
      }
    });
    const { notes, violations } = await briefly(putOff, { clock, timeout: 200, settle: 0, runs: 1, steps: 1 });
    expect(notes).toContainEqual(expect.stringContaining('a timer that was not waited for'));
    expect(violations).toMatchObject([{ kind: 'uncaught' }]);
    await delay(350);
  },
);

test('a library that replaces process.emit during a check does not let faults through', async () => {
  const before = emitOf();
  const original = Reflect.get(process, 'emit');
  const replacing = list(({ audit }) => {
    process.emit = (...args) => original.apply(process, args);
    process.nextTick(audit);
  }).teardown(() => (process.emit = original));
  expect(kindsOf(await briefly(replacing))).toEqual(['uncaught']);
  expect(emitOf()).toEqual(before);
});

test('an error that comes after its subject is gone is an error of the check', async () => {
  const waiting = [];
  const late = list((subject, value) => {
    waiting.splice(0).forEach((wake) => wake());
    auditsFirst(subject, value);
  }).teardown(() => void new Promise((wake) => waiting.push(wake)).then(() => Promise.reject(new Error('too late'))));
  const { error } = await briefly(late);
  expect(error.message).toMatch(/after its subject was done with: Error: too late/);
});
