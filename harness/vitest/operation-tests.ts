import { describe, expect, test } from 'vitest';
import { type CheckOptions, optionMistakes } from '../base/options.js';
import type { Result } from '../base/result.js';
import { type AnyTarget, claimOf, DESCRIPTION } from '../describe/description.js';
import { mistakesIn } from '../describe/description-mistakes.js';
import { check } from '../index.js';
import { asTarget, reportText, stoppedBy } from './shared.js';

// A check bounds each of its steps, and how long all of them take is up to its options.
const NO_TIMEOUT = { timeout: 0 };

/**
 * Registers a suite with one test for each operation. The tests share one check, which the first of them runs.
 * An operation in which nothing could fail is skipped; a check that cannot judge fails them all.
 */
export function testExceptionSafety(target: AnyTarget, options: CheckOptions = {}): void {
  const description = asTarget(target, 'testExceptionSafety')[DESCRIPTION];
  const isSound = mistakesIn(description).length === 0 && optionMistakes(options).length === 0;
  const operations = isSound
    ? description.operations.filter(({ name }) => options.operations?.includes(name) ?? true)
    : [];
  const names = operations.map(({ name }) => name);
  let checking: Promise<Result> | undefined;

  describe(target.name, () => {
    if (operations.length === 0) {
      test('can be checked', NO_TIMEOUT, async () => {
        expect.fail(reportText(await check(target, options)));
      });
    }
    for (const operation of operations) {
      const title = `${operation.name} keeps its ${claimOf(description, operation)} guarantee`;
      test(title, NO_TIMEOUT, async (context) => {
        checking ??= check(target, stoppedBy(context.signal, options));
        const part = partOf(await checking, operation.name, names);
        if (part.status !== 'passed') throw new Error(reportText(part));
        for (const { code, message } of part.gaps ?? []) await context.annotate(`gap ${code}: ${message}`, 'warning');
        context.skip(part.operations[operation.name]!.observed === 'untested', 'nothing in it failed');
        // For `expect.requireAssertions`.
        context.expect(part.violations).toEqual([]);
      });
    }
  });
}

/** The result without what belongs to the other tests. A violation that no test is named for fails each. */
function partOf(result: Result, name: string, tested: string[]): Result {
  const isOwn = (operation: string): boolean => operation === name || !tested.includes(operation);
  const violations = result.violations.filter(({ operation }) => isOwn(operation));
  const operations = Object.fromEntries(Object.entries(result.operations).filter(([operation]) => isOwn(operation)));
  return {
    ...result,
    operations,
    violations,
    gaps: result.gaps?.filter(({ operation = tested[0]! }) => isOwn(operation)),
    status: result.error ? 'error' : violations.length > 0 ? 'violated' : 'passed',
  };
}
