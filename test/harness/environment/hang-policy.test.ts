import { expect, test } from 'vitest';
import { HangPolicy } from '../../../harness/environment/hang-policy.js';

const RISKS = ['none', 'low', 'high', 'known'];
const guarded = (policy) => RISKS.filter((risk) => policy.guards(risk));

/** Past its first plan, whose calls are given time to load and compile. */
function warm({ timeout, isSupervised = false, pass = 'alone' } = {}) {
  const policy = new HangPolicy(timeout, isSupervised);
  policy.endPlan();
  policy.beginJob(pass);
  return policy;
}

test('calls in a batch share its guard, and each gets its own once that has stopped them', () => {
  const policy = warm({ pass: 'batched' });
  expect(guarded(policy)).toEqual([]);
  policy.beginRepeat(0);
  expect(guarded(policy)).toEqual(RISKS);
});

test('calls of low risk are trusted after many have ended, until one loops', () => {
  const policy = warm();
  expect(guarded(policy)).toEqual(['low', 'high', 'known']);
  for (let call = 0; call < 2000; call++) policy.guards('high');
  expect(guarded(policy)).toEqual(['high', 'known']);
  expect(policy.isLoop(250, 250)).toBe(true);
  expect(guarded(policy)).toEqual(['low', 'high', 'known']);
});

test('a worker leaves loops to its parent until it is told not to', () => {
  const policy = warm({ isSupervised: true });
  expect(guarded(policy)).toEqual([]);
  policy.distrust();
  expect(guarded(policy)).toEqual(['low', 'high', 'known']);
});

test('a call that hardly had the processor gets more time, twice', () => {
  const policy = warm();
  const limits = [policy.forLoop('high', true)];
  while (!policy.isLoop(limits.at(-1), 1)) limits.push(policy.forLoop('high', true));
  expect(limits).toEqual([250, 1000, 4000]);
});

test('limits grow with the slowest job that did not hang, and shrink again', () => {
  const policy = warm();
  policy.jobTook(100);
  policy.noteHang();
  policy.jobTook(5000);
  expect(policy.forLoop('high', true)).toBe(1000);
  policy.endPlan();
  policy.endPlan();
  expect(policy.forLoop('high', true)).toBe(250);
});

test('a site that has hung is not waited out again', () => {
  const policy = warm();
  policy.noteHungSite('run', 'job');
  expect([policy.riskAt('run', 'job'), policy.riskAt('run', 'log')]).toEqual(['known', 'high']);
  expect([policy.forLoop('known', true), policy.forPromise('nothing', 'known', true)]).toEqual([5, 0]);
});

test('a promise that waits for nothing gets a moment, unless such a one has been settled', () => {
  const policy = warm();
  expect([policy.forPromise('nothing', 'high', true), policy.forPromise('nothing', 'high', false)]).toEqual([50, 2000]);
  policy.noteHiddenWaker();
  expect(policy.forPromise('nothing', 'high', true)).toBe(2000);
});

test("the user's timeout is neither shortened nor stretched", () => {
  const policy = warm({ timeout: 70 });
  policy.jobTook(1000);
  expect([policy.forLoop('known', true), policy.forPromise('a real timer', 'known', true)]).toEqual([70, 70]);
  expect(policy.isLoop(70, 0)).toBe(true);
});
