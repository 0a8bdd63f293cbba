import { describe, expect, test } from '@jest/globals';
import type { CheckOptions } from '../base/options.js';
import type { GivenTarget } from '../describe/description.js';
import { operationTests } from '../runners/operation-tests.js';

// The longest that a timer can wait. A check bounds each of its steps by itself.
const NO_TIMEOUT = 2 ** 31 - 1;

/**
 * Registers a suite with one test for each operation. The tests share one check, which the first of them runs.
 * Gaps, and an operation in which nothing could fail, are warnings; a check that cannot judge fails them all.
 */
export function testExceptionSafety(target: GivenTarget, options: CheckOptions = {}): void {
  const tests = operationTests(target, options);
  describe(target.name, () => {
    for (const { title, run } of tests) {
      const body = async (): Promise<void> => {
        const { violations, gaps, isUntested } = await run();
        // Jest cannot skip a test that has begun.
        const warnings = isUntested ? [...gaps, 'Nothing in it failed, so this was not tested.'] : gaps;
        if (warnings.length > 0) console.warn([`${target.name} › ${title}`, ...warnings].join('\n'));
        // For `expect.hasAssertions`.
        expect(violations).toEqual([]);
      };
      test(title, body, NO_TIMEOUT);
    }
  });
}
