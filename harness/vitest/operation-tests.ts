import { describe, test } from 'vitest';
import type { CheckOptions } from '../base/options.js';
import type { GivenTarget } from '../describe/description.js';
import { operationTests } from '../runners/operation-tests.js';

// A check bounds each of its steps, and how long all of them take is up to its options.
const NO_TIMEOUT = { timeout: 0 };

/**
 * Registers a suite with one test for each operation. The tests share one check, which the first of them runs.
 * An operation in which nothing could fail is skipped; a check that cannot judge fails them all.
 */
export function testExceptionSafety(target: GivenTarget, options: CheckOptions = {}): void {
  const tests = operationTests(target, options);
  describe(target.name, () => {
    for (const { title, run } of tests) {
      test(title, NO_TIMEOUT, async (context) => {
        const { violations, gaps, isUntested } = await run(context.signal);
        // Annotations came with vitest 3.2.
        for (const gap of gaps) await (context.annotate ? context.annotate(gap, 'warning') : console.warn(gap));
        if (isUntested) context.skip('nothing in it failed');
        // For `expect.requireAssertions`.
        context.expect(violations).toEqual([]);
      });
    }
  });
}
