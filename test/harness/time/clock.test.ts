import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as timersTimeout } from 'node:timers';
import { scheduler, setInterval as every, setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { replay, target } from 'panic-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { delay, kindsOf } from '../support.js';
import { briefly, counting, inside } from './support.js';

const HOUR = 3_600_000;
const NOW = Date.UTC(2031, 4, 6);
const kept = { clearTimeout };

afterEach(() => vi.useRealTimers());

test.each([
  ['setTimeout', () => delay(HOUR)],
  ['node:timers', () => new Promise((wake) => timersTimeout(wake, HOUR))],
  ['timers/promises', () => sleep(HOUR)],
  ['promisify', () => promisify(setTimeout)(HOUR)],
  ['scheduler.wait', () => scheduler.wait(HOUR)],
  ['AbortSignal.timeout', () => once(AbortSignal.timeout(HOUR), 'abort')],
  ['faults.advance', (faults) => faults.advance(HOUR)],
  [
    'an aborted sleep',
    () => sleep(2 * HOUR, 0, { signal: AbortSignal.timeout(HOUR) }).catch(({ code }) => expect(code).toBe('ABORT_ERR')),
  ],
  [
    'setInterval',
    () =>
      new Promise((wake) => {
        let left = 4;
        const timer = setInterval(() => --left === 0 && wake(clearInterval(timer)), HOUR / 4);
      }),
  ],
  [
    'an iterated interval',
    async () => {
      let left = 4;
      for await (const _ of every(HOUR / 4)) if (--left === 0) break;
    },
  ],
  [
    'a refreshed timer',
    () =>
      new Promise((wake) => {
        const timer = setTimeout(wake, 0.75 * HOUR);
        setTimeout(() => timer.refresh(), 0.25 * HOUR);
      }),
  ],
])('an hour of %s passes on every clock', async (_what, wait) => {
  const read = () => [
    Date.now(),
    +new Date(),
    performance.now(),
    Number(process.hrtime.bigint() / 1_000_000n),
    Math.round(process.uptime() * 1000),
  ];
  const passed = await inside(async (faults) => {
    const [before, precise] = [read(), process.hrtime()];
    await wait(faults);
    return [...read().map((time, index) => time - before[index]), process.hrtime(precise)];
  });
  expect(passed).toEqual([HOUR, HOUR, HOUR, HOUR, HOUR, [3600, 0]]);
});

test('timers, ticks and microtasks run in the order that Node runs them', async () => {
  const order = async () => {
    const [log, storage] = [[], new AsyncLocalStorage()];
    setTimeout(() => log.push('late'), 40);
    storage.run('context', () =>
      setTimeout(
        (first) => {
          void Promise.resolve().then(() => log.push('microtask'));
          process.nextTick(() => log.push('tick'));
          log.push(first, storage.getStore());
        },
        0,
        'first',
      ),
    );
    setTimeout(() => log.push('second'), 1);
    clearTimeout(Number(setTimeout(() => log.push('cleared by number'), 2)));
    kept.clearTimeout(setTimeout(() => log.push("cleared by Node's own"), 2));
    await delay(41);
    return log;
  };
  expect(await inside(order)).toEqual(await order());
});

test('dates are real dates, and subjects start at "now"', async () => {
  const read = () => [
    new Date().toISOString(),
    new Date(0).getTime(),
    new Date().constructor === Date,
    structuredClone(new Date()) instanceof Date,
    Date().includes('2031'),
  ];
  expect(await inside(read, { now: '2031-05-06T00:00Z' })).toEqual(['2031-05-06T00:00:00.000Z', 0, true, true, true]);
});

test('a replay starts at the date of its violation', async () => {
  const dated = counting(() => {}).operation('stamp', [], (subject, faults) => {
    if (Date.now() >= NOW) subject.count++;
    faults.point('audit');
  });
  const [violation] = (await briefly(dated, { now: NOW })).violations;
  expect(violation.replay.now).toBe(NOW);
  expect(kindsOf(await replay(dated, violation.replay))).toEqual(['changed']);
  expect(kindsOf(await replay(dated, violation.replay, { now: 0 }))).toEqual([]);
});

test('the process is as it was afterwards, and other code keeps real time meanwhile', async () => {
  const patched = () => [
    setTimeout,
    Date,
    Date.now,
    Date.prototype.constructor,
    process.hrtime,
    Reflect.get(AbortSignal, 'timeout'),
    sleep,
    process.listenerCount('newListener'),
  ];
  const [before, years] = [patched(), new Set()];
  await briefly(
    counting(() => delay(HOUR)),
    { now: 0, onProgress: () => years.add(new Date().getFullYear()) },
  );
  expect(patched()).toEqual(before);
  expect([...years]).toEqual([new Date().getFullYear()]);
});

test('a subject that waits gets as many scenarios as any async one', async () => {
  const settingsOf = async (work) => (await briefly(counting(work), { runs: 1, steps: undefined })).settings;
  expect(await settingsOf(() => delay(HOUR))).toEqual(await settingsOf(() => {}));
});

describe('faults.advance', () => {
  test('runs what falls due before it returns, in an operation that is not async', async () => {
    const seen = new Set();
    const expiring = target('expiring', () => ({}))
      .operation('wait', [], (_, faults) => faults.point('audit'))
      .operation(
        'expire',
        [],
        (entry, faults) => {
          void faults.advance(HOUR);
          seen.add(entry.isExpired);
        },
        { when: ({ isSet }) => isSet },
      )
      .operation('set', [], (entry) => {
        Object.assign(entry, { isSet: true, isExpired: false });
        setTimeout(() => (entry.isExpired = true), HOUR);
      });
    expect((await briefly(expiring)).status).toBe('passed');
    expect([...seen]).toEqual([true]);
  });

  test('runs chains of awaited timers up to its very end, and is no wait that "timeout" bounds', async () => {
    const ticks = await inside(
      async (faults) => {
        let count = 0;
        void (async () => {
          for (; count < 100; count++) await delay(1000);
        })();
        await faults.advance(20_000);
        return count;
      },
      { timeout: 2000 },
    );
    expect(ticks).toBe(20);
  });

  test('refuses what is no duration', async () => {
    const { error } = await briefly(counting((_, faults) => faults.advance('1h')));
    expect(error).toMatchObject({ code: 'usage', message: expect.stringContaining('a number of milliseconds') });
  });
});

test('a loop that waits for the date to change ends, also after a fault', async () => {
  const spin = () => {
    for (const end = Date.now() + 50; Date.now() < end; );
  };
  const result = await briefly(
    counting((_, faults) => {
      try {
        faults.point('first');
      } finally {
        spin();
      }
    }),
  );
  expect(result).toMatchObject({ status: 'passed', notes: [expect.stringContaining('reads the clock in a loop')] });
});

test('the times of files follow the clock', async () => {
  const times = await inside(
    async (faults) => {
      const [old, fresh, touched] = ['old', 'fresh', 'touched'].map(
        (
          (root) => (name) =>
            join(root, name)
        )(faults.directory()),
      );
      const began = Date.now();
      for (const path of [old, fresh, touched]) fs.writeFileSync(path, '');
      await delay(HOUR);
      await fs.promises.appendFile(fresh, 'more');
      fs.utimesSync(touched, new Date(began - 5), new Date(began - 5));
      await delay(HOUR);
      const { mtime, birthtimeMs } = await fs.promises.stat(fresh);
      return [
        fs.statSync(old).mtimeMs,
        +mtime,
        birthtimeMs,
        Number(fs.lstatSync(touched, { bigint: true }).mtimeMs),
      ].map((time) => time - began);
    },
    { now: NOW },
  );
  expect(times).toEqual([0, HOUR, 0, -5]);
});

test("a test's own fake date is the one that subjects see", async () => {
  vi.useFakeTimers({ now: NOW, toFake: ['Date'] });
  expect(await inside(() => delay(HOUR).then(() => [Date.now(), +new Date()]))).toEqual([NOW, NOW]);
});

test('with clock: real, time is real', async () => {
  expect(await inside(() => Date.now() > 1e12, { clock: 'real', now: 0 })).toBe(true);
});

test.each([{ clock: 'fake' }, { ids: true }, { now: 'tomorrow' }, { now: new Date(Number.NaN) }])(
  '%o is refused',
  async (options) => {
    const { error } = await briefly(
      counting(() => {}),
      options,
    );
    expect(error).toMatchObject({
      code: 'usage',
      message: expect.stringContaining(`"${Object.keys(options)[0]}" must be`),
    });
  },
);
