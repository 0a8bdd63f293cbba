import { onTestFinished } from 'vitest';
import type { CheckOptions } from '../base/options.js';
import { type EndCheck, IF_NOT_AWAITED, IF_TIMED_OUT, type Match, match } from '../runners/matcher.js';

export function toBeExceptionSafe(received: unknown, options: CheckOptions = {}): Promise<Match> {
  return match(received, options, endWithTest);
}

function endWithTest(end: EndCheck): void {
  try {
    onTestFinished(({ task }) => {
      // Among concurrent tests, this hook may be given to another test than the one that called it.
      if (task.concurrent) return undefined;
      const hasTimedOut = task.result?.errors?.some(({ message }) => message.includes('timed out'));
      return end(hasTimedOut ? IF_TIMED_OUT : IF_NOT_AWAITED);
    });
  } catch {
    // The matcher is used outside of a test, as in `beforeAll`.
  }
}
