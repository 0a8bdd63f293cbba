import { type CheckOptions, optionMistakes } from '../base/options.js';
import type { Result } from '../base/result.js';
import { check } from '../check.js';
import { type GivenTarget, claimOf, DESCRIPTION } from '../describe/description.js';
import { mistakesIn } from '../describe/description-mistakes.js';
import { asTarget, reportText, stoppedBy } from './shared.js';

export interface OperationTest {
  title: string;
  /** Rejects with the report unless the operation passes. */
  run: (signal?: AbortSignal) => Promise<{ violations: Result['violations']; gaps: string[]; isUntested: boolean }>;
}

/** A test for each operation. They share one check, which the first of them runs. */
export function operationTests(target: GivenTarget, options: CheckOptions): OperationTest[] {
  const description = asTarget(target, 'testExceptionSafety')[DESCRIPTION];
  const isSound = mistakesIn(description).length === 0 && optionMistakes(options).length === 0;
  const operations = isSound
    ? description.operations.filter(({ name }) => options.operations?.includes(name) ?? true)
    : [];
  if (operations.length === 0) {
    const run = async (): Promise<never> => {
      throw new Error(reportText(await check(target, options)));
    };
    return [{ title: 'can be checked', run }];
  }
  const names = operations.map(({ name }) => name);
  let checking: Promise<Result> | undefined;
  return operations.map((operation) => ({
    title: `${operation.name} keeps its ${claimOf(description, operation)} guarantee`,
    async run(signal): ReturnType<OperationTest['run']> {
      checking ??= check(target, signal ? stoppedBy(signal, options) : options);
      const part = partOf(await checking, operation.name, names);
      if (part.status !== 'passed') throw new Error(reportText(part));
      return {
        violations: part.violations,
        gaps: (part.gaps ?? []).map(({ code, message }) => `gap ${code}: ${message}`),
        isUntested: part.operations[operation.name]!.observed === 'untested',
      };
    },
  }));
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
