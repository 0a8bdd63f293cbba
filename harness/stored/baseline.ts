import { toReport } from '../../reports/report.js';
import type { BaselineEntry, Report, Result, Violation } from '../base/result.js';
import { statusOf } from '../results/conclude.js';
import type { StoredEntry } from './baseline-file.js';

export interface Scope {
  /** The run left out no spec and no target, so a target that it lacks is gone. */
  hasEveryTarget: boolean;
}

/** Marks the known violations as accepted, and lists the entries that the run could have seen and did not. */
export function applyBaseline(entries: StoredEntry[], report: Report, scope: Scope): Report {
  const noLongerSeen = unseen(entries, report, scope).map((entry) => identity(entry.target, entry));
  return { ...report, ...toReport(accept(entries, report.targets)), noLongerSeen };
}

/** Adds the new violations, and drops only the entries that the run could have seen. */
export function updatedBaseline(entries: StoredEntry[], report: Report, scope: Scope): StoredEntry[] {
  const updated = new Map(entries.map((entry) => [keyOf(entry), entry]));
  for (const entry of unseen(entries, report, scope)) updated.delete(keyOf(entry));
  for (const entry of entriesOf(report)) if (!updated.has(keyOf(entry))) updated.set(keyOf(entry), entry);
  return [...updated.values()];
}

/** The results with exactly these violations accepted. */
export function accept(entries: BaselineEntry[], results: Result[]): Result[] {
  const keys = new Set(entries.map(keyOf));
  return results.map((result) => {
    const violations = result.violations.map((violation) => {
      const { accepted: _, ...unmarked } = violation;
      const kinds = [violation.kind, ...(violation.knownAs ?? [])];
      return kinds.some((kind) => keys.has(keyOf(identity(result.target, { ...violation, kind }))))
        ? { ...unmarked, accepted: true }
        : unmarked;
    });
    const marked = { ...result, violations };
    return { ...marked, status: statusOf(marked) };
  });
}

/** The violations that are accepted wherever they occur in these results. */
export function acceptedIn(results: Result[]): BaselineEntry[] {
  const identities = (accepted: boolean): BaselineEntry[] =>
    results.flatMap(({ target, violations }) =>
      violations.filter((each) => Boolean(each.accepted) === accepted).map((each) => identity(target, each)),
    );
  const open = new Set(identities(false).map(keyOf));
  return identities(true).filter((entry) => !open.has(keyOf(entry)));
}

function entriesOf(report: Report): StoredEntry[] {
  return report.targets.flatMap(({ target, violations, flags = report.flags ?? [] }) =>
    violations.map((violation) => {
      const { schedule = 'once' } = violation.fault ?? {};
      return {
        ...identity(target, violation),
        ...(schedule !== 'once' && { schedule }),
        ...(violation.replay.limited && { limited: true }),
        ...(flags.length > 0 && { flags }),
      };
    }),
  );
}

function unseen(entries: StoredEntry[], report: Report, scope: Scope): StoredEntry[] {
  const seen = new Set(
    report.targets.flatMap(({ target, violations }) =>
      violations.flatMap((each) =>
        [each.kind, ...(each.knownAs ?? [])].map((kind) => keyOf(identity(target, { ...each, kind }))),
      ),
    ),
  );
  return entries.filter((entry) => !seen.has(keyOf(entry)) && covers(report, scope, entry));
}

function covers({ targets, shard, flags: used = [] }: Report, scope: Scope, entry: StoredEntry): boolean {
  const { target, operation, schedule = 'once', flags = [] } = entry;
  const result = targets.find((each) => each.target === target);
  if (shard) return false;
  if (!result) return scope.hasEveryTarget && targets.every(({ error }) => error?.code !== 'interrupted');
  if ((result.error && result.error.code !== 'gaps') || result.replayed) return false;
  const { operations = [operation], schedules, schedulesGiven } = result.settings;
  const neverRan = Object.entries(result.operations).some(([name, { calls }]) => name === operation && calls === 0);
  const hasSchedule = schedules.includes(schedule) || (entry.limited === true && !schedulesGiven);
  const hasFlags = flags.every((word) => used.includes(word));
  return operations.includes(operation) && hasSchedule && hasFlags && !neverRan;
}

function identity(target: string, { operation, kind, site }: Violation | BaselineEntry): BaselineEntry {
  return { target, operation, kind, site };
}

function keyOf({ target, operation, kind, site }: BaselineEntry): string {
  return JSON.stringify([target, operation, kind, site]);
}
