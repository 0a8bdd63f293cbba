import type { Level, OperationResult, Result } from '../base/result.js';
import { isCrash } from '../crash/crashes.js';
import { claimOf, type Description, type Operation } from '../describe/description.js';
import type { Injection } from '../faults/injector.js';
import { ROLLED_BACK, type Verdict } from '../judge/judge.js';
import { graded, LAST_CALL_APART, LEVELS } from '../results/grade.js';
import type { CleanStep } from '../trial/clean-run.js';

interface Count {
  trials: number;
  violations: number;
  contradicted: Set<Level>;
}

interface OperationCount {
  calls: number;
  returned: number;
  threw: string | undefined;
  /** Trials with no fault; those that ended in a throw are counted. */
  own: Count;
  sites: Map<string, Count[]>;
}

const newCount = (): Count => ({ trials: 0, violations: 0, contradicted: new Set() });

/** The figures of a search. */
export class Tally {
  scenarios = 0;
  skipped = 0;
  readonly orders = { tried: 0, left: 0 };
  readonly disks = { tried: 0, leftOut: 0 };
  /** How many trials each call of `.tolerate()` has accepted. */
  readonly tolerated: number[];
  readonly #description: Description;
  readonly #operations: Map<Operation, OperationCount>;

  constructor(description: Description) {
    this.#description = description;
    this.tolerated = description.tolerated.map(() => 0);
    this.#operations = new Map(
      description.operations.map((operation) => [
        operation,
        { calls: 0, returned: 0, threw: undefined, own: newCount(), sites: new Map() },
      ]),
    );
  }

  addScenario(steps: readonly CleanStep[]): void {
    this.scenarios++;
    this.addSteps(steps);
  }

  addSteps(steps: readonly CleanStep[]): void {
    for (const { step, error } of steps) {
      const count = this.#operations.get(step.operation)!;
      count.calls++;
      if (error === undefined) count.returned++;
      else if (count.threw === undefined || error < count.threw) count.threw = error;
    }
  }

  addTrial({ step, ended }: CleanStep, injection: Injection | undefined, verdict: Verdict, isViolation: boolean): void {
    const { own, sites } = this.#operations.get(step.operation)!;
    let count = own;
    if (injection) {
      const calls = sites.get(injection.site) ?? sites.set(injection.site, []).get(injection.site)!;
      count = calls[Math.min(injection.call, LAST_CALL_APART)] ??= newCount();
    }
    if (injection || ended === 'threw') count.trials++;
    if (isCrash(injection)) this.disks.tried++;
    // With no observer, a crash can show no more than `basic`.
    if (isCrash(injection) && !this.#description.observe)
      for (const level of LEVELS) if (level !== 'basic') count.contradicted.add(level);
    if (isViolation) count.violations++;
    if (verdict === ROLLED_BACK) return;
    for (const level of LEVELS) if (verdict[level].length > 0) count.contradicted.add(level);
  }

  /** `returning` are the operations that have returned in other clean runs than these. */
  figures(
    returning?: ReadonlySet<Operation>,
  ): Pick<Result, 'faults' | 'scenarios' | 'steps' | 'skipped' | 'operations' | 'tolerated' | 'orders' | 'disks'> {
    const used = [...this.#operations].filter(
      ([{ isOptional }, { calls, own, sites }]) => !isOptional || calls + own.trials + own.violations + sites.size > 0,
    );
    const operations = used.map(
      ([operation, count]) =>
        [
          operation.name,
          this.#resultOf(operation, returning?.has(operation) ? { ...count, threw: undefined } : count),
        ] as const,
    );
    const sum = (field: 'faults' | 'calls'): number => operations.reduce((all, [, result]) => all + result[field], 0);
    const { scenarios, skipped, disks } = this;
    const tolerated = this.#description.tolerated.map((each, index) => ({ ...each, count: this.tolerated[index]! }));
    return {
      faults: sum('faults'),
      scenarios,
      steps: sum('calls'),
      skipped: skipped + disks.leftOut,
      ...(disks.tried + disks.leftOut > 0 && { disks: { ...disks } }),
      operations: Object.fromEntries(operations),
      ...(this.#description.overlap > 1 && { orders: { ...this.orders } }),
      ...(tolerated.length > 0 && { tolerated }),
    };
  }

  #contradictedBy({ trials, contradicted }: Count): Level[] {
    return trials > 0 && !this.#description.poison ? [...contradicted, 'poison'] : [...contradicted];
  }

  #resultOf(operation: Operation, { calls, returned, threw, own, sites }: OperationCount): OperationResult {
    const points = [...sites].flatMap(([site, counts]) =>
      counts.flatMap((count, call) => {
        const { trials: faults, violations } = count;
        return { site, call, faults, violations, ...graded(faults, this.#contradictedBy(count)) };
      }),
    );
    const faults = points.reduce((sum, point) => sum + point.faults, 0);
    return {
      claimed: claimOf(this.#description, operation),
      ...graded(faults + own.trials, [...this.#contradictedBy(own), ...points.flatMap((point) => point.contradicted)]),
      faults,
      ownThrows: own.trials,
      calls,
      returned,
      ...(returned === 0 && threw !== undefined && !operation.whilePoisoned && { alwaysThrew: threw }),
      points,
    };
  }
}
