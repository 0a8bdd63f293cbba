import { target } from 'panic-check';
import { describe, expect, test } from 'vitest';
import { delay, kindsOf, textOf } from '../support.js';
import { briefly } from './support.js';

const kept = { setTimeout };
const running = (run, create = () => ({})) =>
  target('running', create).operation('run', [], (subject, faults) =>
    run(
      subject,
      faults.wrap('job', async () => {}, { as: 'rejection' }),
      faults,
    ),
  );
const basic = (...args) => running(...args).guarantee('basic');

describe('a call that waits', () => {
  const retrying = (attempts) =>
    basic(async (_, job) => {
      for (let left = attempts; ; await delay(600_000)) {
        try {
          return await job();
        } catch (error) {
          if (--left === 0) throw error;
        }
      }
    });

  test('may take as long as it likes, unless "timeout" is set', async () => {
    expect((await briefly(retrying(50))).status).toBe('passed');
    const { violations } = await briefly(retrying(50), { timeout: '1h' });
    expect(violations).toMatchObject([
      { kind: 'hang', message: expect.stringContaining('the "timeout" that was set') },
    ]);
  });

  test('hangs if its timers never end', async () => {
    const { violations } = await briefly(retrying(Infinity), { runs: 1, steps: 1 });
    expect(violations).toMatchObject([{ kind: 'hang', message: expect.stringContaining('10,000 timers have fired') }]);
  });
});

describe('a later step', () => {
  const lease = (isSound) =>
    basic(async (lock, job) => {
      while (Date.now() < lock.until) await delay(500);
      lock.until = Date.now() + 30_000;
      try {
        await job();
        lock.until = 0;
      } finally {
        if (isSound) lock.until = 0;
      }
    });

  test('hangs if only a lease lets it in', async () => {
    expect((await briefly(lease(true))).status).toBe('passed');
    const [{ kind, message, later }] = (await briefly(lease(false))).violations;
    expect([kind, textOf(later)]).toEqual(['hang', 'run()']);
    expect(message).toMatch(/waits 30 s, against 0 ms[^]*\.tolerate\('wait'\)/);
  });

  test('may wait where that is tolerated', async () => {
    const statusWith = async (...args) => (await briefly(lease(false).tolerate(...args))).status;
    expect([await statusWith('wait'), await statusWith('wait', 'job'), await statusWith('wait', 'other')]).toEqual([
      'passed',
      'passed',
      'violated',
    ]);
    expect(await statusWith('waiting')).toBe('error');
  });

  test('may wait out the rest of a turn that a quick failure left', async () => {
    const throttled = basic(
      async (throttle, job) => {
        await delay(throttle.next - Date.now());
        throttle.next = Date.now() + 60_000;
        await job();
        await delay(20_000);
      },
      () => ({ next: 0 }),
    );
    expect((await briefly(throttled)).status).toBe('passed');
  });
});

describe('timestamps', () => {
  const statusOf = async (run, claim = 'strong') => (await briefly(running(run, () => []).guarantee(claim))).status;

  test('agree after a failure that took time', async () => {
    expect(await statusOf(async (log, job) => void log.push(await delay(5000).then(job).then(Date.now)))).toBe(
      'passed',
    );
  });

  test.each([
    ['starts', async (log, job) => (log.push(Date.now()), job().catch(() => delay(60_000)))],
    ['ends', async (log, job) => void (await job().catch(() => delay(60_000)), log.push(Date.now()))],
    [
      'ends, and is slower',
      async (log, job) =>
        void (await job().then(
          () => delay(60_000),
          () => {},
        ),
        log.push(Date.now())),
    ],
  ])('of a call that succeeds in spite of its fault match a clean one that %s with it', async (_when, run) => {
    expect(await statusOf(run)).toBe('passed');
  });

  test('of an atomic call that fails early match a clean one', async () => {
    const run = async (log, job) => (log.push(Date.now()), await job(), delay(1000));
    expect([await statusOf(run, 'atomic'), await statusOf(run)]).toEqual(['passed', 'violated']);
  });

  test('excuse nothing else', async () => {
    const run = async (log, job) =>
      void log.push(
        await job().then(
          () => 'sent',
          () => delay(60_000),
        ),
        Date.now(),
      );
    expect(kindsOf(await briefly(running(run, () => [])))).toEqual(['swallowed']);
  });
});

describe('what a failed call leaves', () => {
  const guarded = (start, stop) =>
    basic(async (subject, job, faults) => {
      const started = start(subject, faults);
      await job();
      stop(started);
    });
  const stopTimer = (timer) => clearTimeout(timer);

  test.each([
    ['a timer of 30 s', () => setTimeout(() => {}, 30_000)],
    ['an interval of 1 s', () => setInterval(() => {}, 1000)],
    ['a timer of 20 s', () => kept.setTimeout(() => {}, 20_000)],
  ])('is a leak if it is %s with nothing to do', async (what, start) => {
    const { violations } = await briefly(guarded(start, stopTimer));
    expect(violations).toMatchObject([
      {
        kind: 'leak',
        message: expect.stringContaining(what),
        notes: [expect.stringMatching(/started at .*verdicts\.test\.ts/)],
      },
    ]);
  });

  test.each([
    ['changes the state', (subject) => setTimeout(() => (subject.isFlushed = true), 30_000), stopTimer],
    ['visits a site', (_, faults) => setTimeout(() => faults.point('flush'), 30_000), stopTimer],
    ['a clean call leaves too', () => setTimeout(() => {}, 30_000), () => {}],
  ])('is no leak if it is a timer that %s', async (_what, start, stop) => {
    expect((await briefly(guarded(start, stop))).status).toBe('passed');
  });

  test('is a leak if it is a listener of process, which is then taken off', async () => {
    const [hook, before] = [() => {}, process.listenerCount('exit')];
    const { violations } = await briefly(
      guarded(
        () => process.on('exit', hook),
        () => process.off('exit', hook),
      ),
    );
    expect(violations).toMatchObject([{ kind: 'leak', message: expect.stringContaining('a listener for "exit"') }]);
    expect(process.listenerCount('exit')).toBe(before);
  });

  test('is a leak if it is a listener that a module adds for its first user', async () => {
    const hook = () => {};
    let users = 0;
    const result = await briefly(
      guarded(
        () => users++ === 0 && process.on('exit', hook),
        () => --users === 0 && process.off('exit', hook),
      ),
    );
    expect([result.error, kindsOf(result)]).toEqual([undefined, ['leak']]);
  });

  test('is not reported beside another violation of the same trial, which a baseline may know', async () => {
    const counted = guarded((subject) => ((subject.calls = 1), setTimeout(() => {}, 30_000)), stopTimer).guarantee(
      'strong',
    );
    const result = await briefly(counted, { runs: 1, steps: 1 });
    expect([kindsOf(result), result.operations.run.observed]).toEqual([['changed'], 'none']);
  });
});

test('a retry that a timer ends is sound, and one that nothing ends is told to give up', async () => {
  const retrying = (givesUp) =>
    basic(async (_, job) => {
      let isOver = false;
      const timer = setTimeout(() => (isOver = givesUp), 60_000);
      for (; ; await new Promise(setImmediate)) {
        try {
          await job();
          return clearTimeout(timer);
        } catch (error) {
          if (isOver) throw error;
        }
      }
    });
  const once = { runs: 1, steps: 1 };
  expect((await briefly(retrying(true), once)).status).toBe('passed');
  expect((await briefly(retrying(false), once)).violations).toMatchObject([
    { kind: 'hang', outcome: 'never finished', hint: expect.stringContaining('Give up after') },
  ]);
});
