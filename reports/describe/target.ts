import type { OperationResult, Result, Violation, ViolationKind } from '../../harness/base/result.js';
import { count, number, printable } from './printable.js';
import type { Verdict } from './standing.js';

export interface OperationRow extends OperationResult {
  /** Printable. */
  name: string;
  verdict: Verdict;
  violations: Violation[];
  /** What the columns do not say; may be empty. No user's text is in it. */
  remark: string;
}

export function operationRows(result: Result): OperationRow[] {
  return Object.entries(result.operations).map(([name, operation]) => {
    const violations = result.violations.filter((violation) => violation.operation === name);
    return {
      ...operation,
      name: printable(name),
      verdict: verdictOf(result, operation, violations),
      violations,
      remark: remarkOn(result, operation, violations),
    };
  });
}

/** The violations that a baseline does not accept, those of one operation together. */
export function openViolations(result: Result): Violation[] {
  const open = result.violations.filter((violation) => !violation.accepted);
  const order = [...new Set(open.map((violation) => violation.operation))];
  return open.sort((a, b) => order.indexOf(a.operation) - order.indexOf(b.operation));
}

export function acceptedViolations(result: Result): Violation[] {
  return result.violations.filter((violation) => violation.accepted);
}

/** How much was tested. */
export function effortText(result: Result): string {
  const { faults, scenarios, steps, seed, replayed, orders } = result;
  const done =
    scenarios === 0 && faults === 0
      ? 'no scenario was completed'
      : `${count(faults, 'fault')} in ${count(scenarios, 'scenario')} (${count(steps, 'step')})`;
  const tried =
    orders &&
    `${count(orders.tried, 'order')} of overlapping calls${orders.left > 0 ? ` with at least ${number(orders.left)} left out` : ''}`;
  return [done, sweepText(result), tried, disksText(result), replayed ? 'stored steps only, no search' : `seed ${seed}`]
    .filter(Boolean)
    .join(', ');
}

function disksText({ disks }: Result): string | undefined {
  if (disks === undefined) return undefined;
  return `${count(disks.tried, 'crashed disk')} tried and ${disks.leftOut > 0 ? number(disks.leftOut) : 'none'} left out`;
}

function sweepText({ faults, skipped, error, violations }: Result): string | undefined {
  const has = (kind: ViolationKind): boolean => violations.some((violation) => violation.kind === kind);
  // A site that has caused a hang is not failed again, which is not sampling.
  if (skipped > 0) return `${has('hang') ? '' : 'sampled with '}${number(skipped)} more left out`;
  const wasCutShort = (error !== undefined && error.code !== 'gaps') || has('contaminated');
  return faults > 0 && !wasCutShort ? 'every point swept' : undefined;
}

function verdictOf(result: Result, operation: OperationResult, violations: Violation[]): Verdict {
  if (violations.some((violation) => !violation.accepted)) return 'violated';
  if (violations.length > 0) return 'accepted';
  return operation.observed === 'untested' || (result.error && result.error.code !== 'gaps') ? 'unjudged' : 'held';
}

function remarkOn(
  { error }: Result,
  { calls, returned, observed, ownThrows, alwaysThrew }: OperationResult,
  violations: Violation[],
): string {
  const kinds = violations.map(({ kind, accepted }) => (accepted ? `${kind} (accepted)` : kind));
  const parts: string[] = [...new Set(kinds)];
  // After an error the counts are incomplete.
  if (observed === 'untested' && !error) parts.push(calls === 0 ? 'never ran' : 'nothing in it failed');
  if (alwaysThrew !== undefined && returned === 0) parts.push('never returned');
  if (ownThrows > 0) parts.push(count(ownThrows, 'own throw'));
  return parts.join(', ');
}
