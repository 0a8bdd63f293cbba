import { costsProcess } from '../../harness/base/fatal.js';
import type { Grade, OperationResult, Result, Violation } from '../../harness/base/result.js';
import { count, number, printable } from './printable.js';
import type { Verdict } from './standing.js';

export interface OperationRow extends OperationResult {
  /** Printable. */
  name: string;
  verdict: Verdict;
  /** `observed`, in words. */
  grade: string;
  violations: Violation[];
  /** What the columns do not say; may be empty. No user's text is in it. */
  remark: string;
}

/** To a reader, `none` would say that nothing was found. */
export function gradeText(grade: Grade): string {
  return grade === 'none' ? 'corrupt' : grade;
}

export function operationRows(result: Result): OperationRow[] {
  return Object.entries(result.operations).map(([name, operation]) => {
    const violations = result.violations.filter((violation) => violation.operation === name);
    return {
      ...operation,
      name: printable(name),
      verdict: verdictOf(result, operation, violations),
      grade: gradeText(operation.observed),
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

function wasStopped({ error, violations }: Result): boolean {
  return (error !== undefined && error.code !== 'gaps') || violations.some(costsProcess);
}

function sweepText(result: Result): string | undefined {
  const { faults, skipped, status, disks, settings } = result;
  if (wasStopped(result) || faults === 0) return undefined;
  if (skipped === 0) return 'every point swept';
  // Beside a violation it is of no use to the reader, and disks are counted by themselves.
  if (status === 'violated' || skipped === disks?.leftOut) return undefined;
  return `a sample with ${number(skipped)} left out (${settings.time === undefined ? '--runs' : '--time'} tries more)`;
}

function verdictOf(result: Result, operation: OperationResult, violations: Violation[]): Verdict {
  if (violations.some((violation) => !violation.accepted)) return 'violated';
  if (violations.length > 0) return 'accepted';
  return operation.observed === 'untested' || wasStopped(result) ? 'unjudged' : 'held';
}

function remarkOn(
  result: Result,
  { calls, returned, observed, ownThrows, alwaysThrew }: OperationResult,
  violations: Violation[],
): string {
  const kinds = violations.map(({ kind, accepted }) => (accepted ? `${kind} (accepted)` : kind));
  const parts: string[] = [...new Set(kinds)];
  // The counts of a search that was stopped are incomplete.
  if (observed === 'untested' && !wasStopped(result)) parts.push(calls === 0 ? 'never ran' : 'nothing in it failed');
  if (alwaysThrew !== undefined && returned === 0) parts.push('never returned');
  if (ownThrows > 0) parts.push(count(ownThrows, 'own throw'));
  return parts.join(', ');
}
