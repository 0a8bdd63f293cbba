import { check } from 'panic-check';
import { limiterTarget, memoTarget, poolTarget, storeTarget } from 'panic-check/targets';
import { describe, expect, test } from 'vitest';
import { hintFor } from '../../../reports/hints.js';
import { delay } from '../../harness/support.js';
import { limiter, memo, pool, store } from './async-subjects.js';

const FEW = { seed: 1, runs: 4 };

async function expectPass(target, options: object = FEW) {
  const { error, violations, gaps, faults } = await check(target, options);
  expect({ error, violations, gaps }).toEqual({ error: undefined, violations: [], gaps: [] });
  expect(faults).toBeGreaterThan(0);
}

async function expectBroken(target, kind: string, message: string | RegExp, options: object = FEW) {
  const { error, violations } = await check(target, options);
  expect(error).toBeUndefined();
  expect(violations).toContainEqual(expect.objectContaining({ kind, message: expect.stringMatching(message) }));
}

describe('limiterTarget', () => {
  const abortable = { abortable: true };

  test.each([{}, { limit: 1 }, abortable])('a sound limiter passes with %o', (options) =>
    expectPass(limiterTarget('sound', limiter(), options), { ...FEW, runs: 2 }),
  );

  test.each([
    ['misses a throw', {}, 'leak', '^a slot is lost: 1 of 2 jobs can run$'],
    ['aborted stays in line', { ...abortable, limit: 1 }, 'leak', 'a slot is lost: 0 of 1'],
    ['frees twice', {}, 'invariant', '3 jobs run at once, over the limit of 2'],
    ['swallows', {}, 'invariant', 'resolves with undefined, though its job failed'],
    ['drops the error', {}, 'invariant', "does not hold its job's error"],
    ['fails the line', {}, 'invariant', "the error of another call's job"],
  ])('one that %s is caught', (flaw, options, kind, message) =>
    expectBroken(limiterTarget(flaw, limiter(flaw), options), kind, message),
  );

  test('the hint is that of the rule', async () => {
    const { violations } = await check(limiterTarget('twice', limiter('frees twice')), { seed: 1, runs: 1, steps: 1 });
    expect(hintFor(violations[0])).toBe('Give a slot back once, and only if this call took one.');
  });

  const spaced = (flaw?: string) => (kit) => {
    const { run } = limiter(flaw)(kit);
    let last = Promise.resolve();
    return { run: async (job, options) => (await (last = last.then(() => delay(5000))), run(job, options)) };
  };

  test('slots are counted while time passes', async () => {
    await expectPass(limiterTarget('spaced', spaced(), { limit: 3 }), { ...FEW, runs: 1 });
    await expectBroken(limiterTarget('spaced', spaced('misses a throw')), 'leak', '1 of 2 jobs', { ...FEW, runs: 1 });
  });

  test('a throttle need not bound how many run', () =>
    expectPass(limiterTarget('throttle', () => ({ run: (job) => delay(10).then(job) }), { limit: Infinity })));

  test("a waiter's own timeout is no violation", () => {
    const impatient = () => {
      let isHeld = false;
      const run = async (job) => {
        if (isHeld) await delay(5);
        if (isHeld) throw new Error('timed out');
        isHeld = true;
        try {
          return await job();
        } finally {
          setTimeout(() => (isHeld = false), 50);
        }
      };
      return { run };
    };
    return expectPass(limiterTarget('impatient', impatient, { limit: 1 }));
  });

  test('a job that failed may be tried again, but not one that succeeded', async () => {
    const retrying = (kit) => {
      const { run } = limiter()(kit);
      return { run: (job, options) => run(job, options).catch(() => run(job, options)) };
    };
    await expectPass(limiterTarget('retries', retrying), { ...FEW, runs: 2 });
    const replaying = () => {
      let [last, hasFailed] = [Promise.resolve(), false];
      const run = (job) => {
        const result = last.then(() => (hasFailed ? job().then(job) : job()));
        last = result.catch(() => (hasFailed = true));
        return result;
      };
      return { run };
    };
    await expectBroken(
      limiterTarget('replays', replaying, { limit: 1 }),
      'invariant',
      'run again after it has succeeded',
    );
  });

  test('a call may fail at a site of the factory', () => {
    const audited = (kit) => {
      const { run } = limiter()(kit);
      return { run: async (job, options) => (kit.faults.point('audit'), run(job, options)) };
    };
    return expectPass(limiterTarget('audited', audited), { ...FEW, runs: 2 });
  });
});

describe('poolTarget', () => {
  test('a sound pool passes, also when open stalls', () => expectPass(poolTarget('sound', pool(), { stalls: true })));

  test.each([
    ['keeps the slot', {}, 'leak', 'a slot is lost: 1 of 2 connections can be lent'],
    ['forgets to destroy', {}, 'leak', '3 connections are open, over the size of 2'],
    ['forgets a late one', { stalls: true }, 'leak', '3 connections are open'],
    ['returns it twice', {}, 'invariant', 'connection 1 is lent to two jobs at once'],
    ['keeps a destroyed one', {}, 'invariant', 'connection 1 is lent after it was destroyed'],
    ['swallows a failed job', {}, 'invariant', 'resolves with undefined, though its job failed'],
    ['swallows a failed open', {}, 'invariant', 'resolves with undefined before its job has ended'],
  ])('one that %s is caught', (flaw, options, kind, message) =>
    expectBroken(poolTarget(flaw, pool(flaw), options), kind, message, { ...FEW, runs: 2 }),
  );

  test('a connection whose validation failed is lent only once it has passed', async () => {
    const validating = (triesAgain: boolean) => (kit) => {
      const { use } = pool()(kit);
      const validate = (connection) => kit.validate(connection).catch(() => triesAgain && kit.validate(connection));
      return { use: (job) => use((connection) => validate(connection).then(() => job(connection))) };
    };
    await expectPass(poolTarget('tries again', validating(true)), { ...FEW, runs: 2 });
    await expectBroken(poolTarget('ignores', validating(false)), 'invariant', 'lent though its validation failed');
  });

  test('close may leave the rest to a second call, but may not lose it', async () => {
    const options = { seed: 1, runs: 10, operations: ['close'] };
    await expectPass(poolTarget('sound', pool()), options);
    await expectBroken(
      poolTarget('stops', pool('stops closing')),
      'leak',
      /^close\(\) leaves 1 connection open$/,
      options,
    );
  });

  test('with no close, there is no such operation and no gap', async () => {
    const { operations, gaps } = await check(
      poolTarget('open', (kit) => ({ use: pool()(kit).use })),
      { ...FEW, runs: 1 },
    );
    expect([Object.keys(operations), gaps]).toEqual([['use'], []]);
  });
});

describe('memoTarget', () => {
  test.each([{}, { sync: true }])('a sound memoizer passes with %o', (options) =>
    expectPass(memoTarget('sound', memo(), options)),
  );

  test.each([
    ['keeps a rejection', 'invariant', 'a failure is kept: a later get\\("a"\\) fails too'],
    ['files the key first', 'invariant', 'get\\("a"\\) gives undefined, not \'value of a\''],
    ['stays in flight', 'hang', 'a key is stuck'],
    ['stops keeping', 'invariant', 'values are no longer kept'],
  ])('one that %s is caught', (flaw, kind, message) => expectBroken(memoTarget(flaw, memo(flaw)), kind, message));

  test('one that never keeps a value passes', () => expectPass(memoTarget('direct', ({ load }) => ({ get: load }))));

  test('keepsFailures excuses the key that failed, and no other', async () => {
    await expectPass(memoTarget('keeps', memo('keeps a rejection'), { keepsFailures: true }));
    const chained = ({ load }) => {
      let last: Promise<unknown> = Promise.resolve();
      return { get: (key) => (last = last.then(() => load(key))) };
    };
    await expectBroken(memoTarget('chained', chained, { keepsFailures: true }), 'invariant', 'a failure is kept');
  });
});

describe('storeTarget', () => {
  const SOME = { seed: 1, runs: 20 };

  test('a sound store passes', () => expectPass(storeTarget('sound', store(), { delivery: 'all' }), SOME));

  test('one that stops at a listener that throws breaks only delivery to all', async () => {
    await expectPass(storeTarget('stops', store('stops at a throw')), SOME);
    const strict = storeTarget('stops', store('stops at a throw'), { delivery: 'all' });
    await expectBroken(strict, 'invariant', 'misses the change in which another listener threw', SOME);
  });

  test.each([
    ['stays open', 'invariant', 'a change is lost'],
    ['stops writing', 'invariant', 'get\\(\\) gives \\d+ after a later set'],
    ['shares its queue', 'invariant', 'a change in a fresh store calls listener'],
    ['calls the ended', 'invariant', 'is called after its end'],
    ['adds first', 'leak', 'still called after its subscribe threw'],
    ['sends what it undid', 'invariant', 'hears 1, which a failed transaction took back'],
  ])('one that %s is caught', (flaw, kind, message) =>
    expectBroken(storeTarget(flaw, store(flaw)), kind, message, SOME),
  );

  test('a store may notify after set has returned', () => {
    const deferred = () => {
      const inner = store()();
      const safely = (value) => {
        try {
          inner.set(value);
        } catch {}
      };
      return { set: (value) => void setTimeout(safely, 20, value), subscribe: (listener) => inner.subscribe(listener) };
    };
    return expectPass(storeTarget('deferred', deferred, { delivery: 'all' }), SOME);
  });

  test('a rule can be tolerated by its kind', async () => {
    const { status, tolerated } = await check(storeTarget('orphan', store('adds first')).tolerate('leak'), SOME);
    expect(status).toBe('passed');
    expect(tolerated[0].count).toBeGreaterThan(0);
  });
});

describe('a call that times out in line', () => {
  const timedLock = (leavesLine: boolean) => {
    let isFree = true;
    const line = new Set<() => void>();
    const turn = () =>
      new Promise<void>((resolve, reject) => {
        const wake = () => resolve(clearTimeout(timer));
        const timer = setTimeout(() => {
          if (leavesLine) line.delete(wake);
          reject(new Error('timed out'));
        }, 30_000);
        line.add(wake);
      });
    return async (job) => {
      if (isFree) isFree = false;
      else await turn();
      try {
        return await job();
      } finally {
        const [next] = line;
        if (line.delete(next)) next();
        else isFree = true;
      }
    };
  };
  const asLimiter = (leavesLine) => limiterTarget('lock', () => ({ run: timedLock(leavesLine) }), { limit: 1 });
  const asPool = (leavesLine) => {
    const factory = ({ open }) => {
      const run = timedLock(leavesLine);
      let connection;
      return { use: (job) => run(async () => job((connection ??= await open()))) };
    };
    return poolTarget('pool', factory, { size: 1 });
  };

  test.for([asLimiter, asPool])('must leave it: %o', async (make) => {
    await expectPass(make(true));
    expect((await check(make(false), FEW)).error?.message).toContain('a slot is lost once a call has timed out');
  });
});
