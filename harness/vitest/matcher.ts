import type { RunnerTestCase } from 'vitest';
import type { CheckOptions } from '../base/options.js';
import type { Result } from '../base/result.js';
import type { AnyTarget } from '../describe/description.js';
import { check } from '../index.js';
import { asTarget, reportText, stoppedBy } from './shared.js';

interface MatcherState {
  task?: Readonly<RunnerTestCase>;
}

export async function toBeExceptionSafe(
  this: MatcherState,
  received: unknown,
  options: CheckOptions = {},
): Promise<{ pass: boolean; message: () => string }> {
  const target = asTarget(received, 'toBeExceptionSafe');
  // Among concurrent tests, the global `expect` may name another test than the one that called it.
  const test = this.task?.concurrent ? undefined : this.task;
  const result = await (test ? checkWithin(test, target, options) : check(target, options));
  // Thrown, because `.not` would turn `pass: false` into a pass.
  if (result.status === 'error') throw new Error(reportText(result));
  const pass = result.status === 'passed';
  return { pass, message: () => `${pass ? 'Expected a violation, but none was found.\n\n' : ''}${reportText(result)}` };
}

/** A check that outlives its test is stopped, and fails that test with what it had found. */
async function checkWithin(
  { context }: Readonly<RunnerTestCase>,
  target: AnyTarget,
  options: CheckOptions,
): Promise<Result> {
  const controller = new AbortController();
  const checking = check(target, stoppedBy(controller.signal, options));
  let isRunning = true;
  context.onTestFinished(async () => {
    if (!isRunning) return;
    controller.abort();
    const cure = context.signal.aborted
      ? 'Give the test a longer timeout, or use testExceptionSafety(), which needs none.'
      : 'Put await before expect(target).toBeExceptionSafe().';
    throw new Error(`The test ended before its check did. ${cure}\n\n${reportText(await checking)}`);
  });
  try {
    return await checking;
  } finally {
    isRunning = false;
  }
}
