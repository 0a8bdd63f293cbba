import type { CheckOptions } from '../base/options.js';
import { check } from '../check.js';
import { asTarget, reportText, stoppedBy } from './shared.js';

export interface Match {
  pass: boolean;
  message: () => string;
}

/** For the end of a test. If its check still runs, this stops it and rejects with the cure and what it had found. */
export type EndCheck = (cure: string) => Promise<void>;

export const IF_TIMED_OUT = 'Give the test a longer timeout, or use testExceptionSafety(), which needs none.';
export const IF_NOT_AWAITED = 'Put await before expect(target).toBeExceptionSafe().';

export async function match(
  received: unknown,
  options: CheckOptions,
  onStart: (end: EndCheck) => void,
): Promise<Match> {
  const controller = new AbortController();
  const checking = check(asTarget(received, 'toBeExceptionSafe'), stoppedBy(controller.signal, options));
  let isRunning = true;
  onStart(async (cure) => {
    if (!isRunning) return;
    controller.abort();
    throw new Error(`The test ended before its check did. ${cure}\n\n${reportText(await checking)}`);
  });
  const result = await checking.finally(() => (isRunning = false));
  // Thrown, because `.not` would turn `pass: false` into a pass.
  if (result.status === 'error') throw new Error(reportText(result));
  const pass = result.status === 'passed';
  return { pass, message: () => `${pass ? 'Expected a violation, but none was found.\n\n' : ''}${reportText(result)}` };
}
