import { check } from 'panic-check';
import { limiterTarget, memoTarget, poolTarget, storeTarget } from 'panic-check/targets';
import { expect, test } from 'vitest';
import { limiter, memo, pool, store } from './async-subjects.js';

const single = store()();
const storeWith = (members) => storeTarget('store', () => ({ ...store()(), ...members }));

test.each([
  ['no factory', limiterTarget('a', undefined), /second argument of limiterTarget\(\) must be a function/],
  ['an unknown option', poolTarget('a', pool(), { max: 2 }), /"max" is not an option of poolTarget/],
  ['a limit of 0', limiterTarget('a', limiter(), { limit: 0 }), /from 1 to 16, or Infinity for a throttle, not 0/],
  ['a flag that is none', memoTarget('a', memo(), { sync: 'yes' }), /"sync" must be true or false/],
  ['an unknown delivery', storeTarget('a', store(), { delivery: 'some' }), /"delivery" must be one of all/],
  ['a factory that returns nothing', memoTarget('a', async () => {}), /returns undefined\.\nReturn an object such as/],
  ['a missing function', limiterTarget('a', () => ({ add() {} })), /"run" in what the factory .* must be a function/],
  ['an optional function that is none', storeWith({ transaction: true }), /"transaction" in what the factory/],
  ['a subscribe that returns no function', storeWith({ subscribe: () => ({}) }), /What "subscribe" returns must be/],
])('%s is a usage error', async (_name, target, message) => {
  expect((await check(target, { seed: 1 })).error).toMatchObject({
    code: 'usage',
    message: expect.stringMatching(message),
  });
});

test.each([
  [
    'a limit that is too high',
    limiterTarget('a', () => limiter()({ limit: 5 })),
    /over the limit of 2\nPass the "limit"/,
  ],
  ['a lock with the default limit', limiterTarget('a', () => limiter()({ limit: 1 })), /1 of 2 jobs.*\n.*limit: 1/],
  [
    'a run that does not wait',
    limiterTarget('a', () => ({ run: (job) => void job() }), { limit: Infinity }),
    /"run" must call the job, and return/,
  ],
  [
    'a size that is not passed on',
    poolTarget('a', (kit) => pool()({ ...kit, size: 9 })),
    /over the size of 2\nPass the "size"/,
  ],
  ['a use that lends nothing', poolTarget('a', () => ({ use: (job) => job() })), /is no connection\n"use" must call/],
  [
    'a close that does nothing',
    poolTarget('a', (kit) => ({ ...pool()(kit), close() {} })),
    /close\(\) leaves 2 connections open\nGive/,
  ],
  [
    'a get that ignores its key',
    memoTarget('a', ({ load }) => ({ get: () => load('a') })),
    /"get" must give what the "load"/,
  ],
  ['a set that tells nobody', storeWith({ set() {} }), /a change is lost.*\n"subscribe" must have the listener called/],
  ['a get that gives the whole state', storeWith({ get: () => ({}) }), /"get" must return the value/],
  ['a transaction that runs nothing', storeWith({ transaction: (body) => body }), /"transaction" must call its body/],
  ['a store that is made outside', storeTarget('a', () => single), /Create the store inside the factory/],
])('%s is named, with its cure', async (_name, target, message) => {
  const { error } = await check(target, { seed: 1 });
  expect(error).toMatchObject({ code: 'clean-run', message: expect.stringMatching(message) });
});
