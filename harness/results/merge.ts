import type { FileSites, OperationResult, PointResult, Result, SiteLocation, Violation } from '../base/result.js';
import { compareNames } from '../state/layout.js';
import { statusOf } from './conclude.js';
import { mergeUndecided, type Witnessed } from './gaps.js';
import { graded } from './grade.js';

function total<Part>(parts: readonly Part[], read: (part: Part) => number): number {
  return parts.reduce((sum, part) => sum + read(part), 0);
}

function grouped<Item>(items: readonly Item[], key: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const name = key(item);
    (groups.get(name) ?? groups.set(name, []).get(name)!).push(item);
  }
  return [...groups.values()];
}

function mergePoints(parts: PointResult[]): PointResult {
  const faults = total(parts, (part) => part.faults);
  const contradicted = parts.flatMap((part) => part.contradicted);
  return { ...parts[0]!, faults, violations: total(parts, (part) => part.violations), ...graded(faults, contradicted) };
}

function mergeOperations(parts: OperationResult[]): OperationResult {
  const sum = (field: 'faults' | 'ownThrows' | 'calls' | 'returned'): number => total(parts, (part) => part[field]);
  // The least in order, since which came first depends on how the search was split.
  const [alwaysThrew] = parts.flatMap((part) => part.alwaysThrew ?? []).sort(compareNames);
  const points = parts.flatMap((part) => part.points);
  const contradicted = parts.flatMap((part) => part.contradicted);
  return {
    claimed: parts[0]!.claimed,
    ...graded(sum('faults') + sum('ownThrows'), contradicted),
    faults: sum('faults'),
    ownThrows: sum('ownThrows'),
    calls: sum('calls'),
    returned: sum('returned'),
    ...(sum('returned') === 0 && alwaysThrew !== undefined && { alwaysThrew }),
    points: grouped(points, ({ site, call }) => `${call} ${site}`)
      .map(mergePoints)
      .sort((a, b) => compareNames(a.site, b.site) || a.call - b.call),
  };
}

function mergeViolations(violations: Witnessed[], operations: string[]): Violation[] {
  // One that no other kind stands for is new to a baseline.
  const byFinding = (a: Violation, b: Violation): number =>
    Number('knownAs' in a) - Number('knownAs' in b) ||
    a.found.steps - b.found.steps ||
    a.found.scenario - b.found.scenario;
  return grouped(violations, ({ operation, kind, site, gap }) => JSON.stringify([operation, kind, site, gap]))
    .map((same) => same.sort(byFinding)[0]!)
    .sort(
      (a, b) =>
        operations.indexOf(a.operation) - operations.indexOf(b.operation) ||
        a.steps.length + a.later.length - b.steps.length - b.later.length ||
        compareNames(a.kind, b.kind) ||
        compareNames(a.site, b.site),
    );
}

/** A site is unreached only if every part that lists sites at all says so. */
function mergeSites(parts: FileSites[][]): FileSites[] {
  const byPlace = (sites: SiteLocation[]): SiteLocation[][] =>
    grouped(sites, ({ line, column, code }) => `${line} ${column} ${code}`).sort(
      ([a], [b]) => a!.line - b!.line || a!.column - b!.column,
    );
  return grouped(parts.flat(), ({ file }) => file)
    .map((same) => ({
      ...same[0]!,
      failed: byPlace(same.flatMap(({ failed }) => failed)).map(([site]) => site!),
      unreached: byPlace(same.flatMap(({ unreached }) => unreached))
        .filter(({ length }) => length === parts.length)
        .map(([site]) => site!),
    }))
    .sort((a, b) => compareNames(a.file, b.file));
}

/** One result from the results of parts of a search. How the search was split does not show in it. */
export function mergeResults(parts: readonly Result[]): Result {
  const operations = grouped(
    parts.flatMap((part) => Object.entries(part.operations)),
    ([name]) => name,
  ).map((same) => [same[0]![0], mergeOperations(same.map(([, operation]) => operation))] as const);
  const [error] = parts.flatMap((part) => part.error ?? []).sort((a, b) => (a.scenario ?? -1) - (b.scenario ?? -1));
  const sites = parts.flatMap((part) => (part.sites ? [part.sites] : []));
  const orders = parts.flatMap((part) => part.orders ?? []);
  const undecided = parts.flatMap((part) => part.undecided ?? []);
  const tolerated = parts
    .find((part) => part.tolerated)
    ?.tolerated?.map((each, index) => ({
      ...each,
      count: total(parts, (part) => part.tolerated?.[index]?.count ?? 0),
    }));
  const disks = parts.flatMap((part) => part.disks ?? []);
  const merged: Result = {
    ...parts[0]!,
    faults: total(parts, (part) => part.faults),
    scenarios: total(parts, (part) => part.scenarios),
    steps: total(parts, (part) => part.steps),
    skipped: total(parts, (part) => part.skipped),
    ...(disks.length > 0 && {
      disks: { tried: total(disks, ({ tried }) => tried), leftOut: total(disks, ({ leftOut }) => leftOut) },
    }),
    operations: Object.fromEntries(operations),
    violations: mergeViolations(
      parts.flatMap((part) => part.violations),
      operations.map(([name]) => name),
    ),
    ...(tolerated && { tolerated }),
    ...(orders.length > 0 && {
      orders: { tried: total(orders, ({ tried }) => tried), left: total(orders, ({ left }) => left) },
    }),
    ...(undecided.length > 0 && { undecided: mergeUndecided(undecided) }),
    notes: [...new Set(parts.flatMap((part) => part.notes))],
    ...(sites.length > 0 && { sites: mergeSites(sites) }),
    ...(error && { error }),
  };
  return { ...merged, status: statusOf(merged) };
}
