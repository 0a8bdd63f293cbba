import { afterEach, expect } from '@jest/globals';
import type { CheckOptions } from '../base/options.js';
import { type EndCheck, IF_NOT_AWAITED, IF_TIMED_OUT, type Match, match } from '../runners/matcher.js';

// Jest does not tell a hook why its test ended.
const CURE = `If it timed out: ${IF_TIMED_OUT} If not: ${IF_NOT_AWAITED}`;

const checksByTest = new Map<unknown, EndCheck[]>();

/** Later versions of Jest tell concurrent tests apart better. */
function currentTest(): unknown {
  const state = expect.getState();
  return state.currentTestIdentity?.() ?? state.currentConcurrentTestName?.() ?? state.currentTestName;
}

export function toBeExceptionSafe(received: unknown, options: CheckOptions = {}): Promise<Match> {
  const test = currentTest();
  return match(received, options, (end) => checksByTest.set(test, [...(checksByTest.get(test) ?? []), end]));
}

afterEach(async () => {
  const test = currentTest();
  const checks = checksByTest.get(test) ?? [];
  checksByTest.delete(test);
  await Promise.all(checks.map((end) => end(CURE)));
});
