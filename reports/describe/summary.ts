import type { BaselineEntry, Report, Result } from '../../harness/base/result.js';
import { byCause } from './causes.js';
import { count, number, printable } from './printable.js';
import { STANDING_WORDS, targetStanding } from './standing.js';
import { acceptedViolations, openViolations } from './target.js';
import { identityText } from './violation.js';

export const NO_LONGER_SEEN = 'In the baseline but no longer seen; --update-baseline drops them';

export function shardName({ shard }: Report): string | undefined {
  return shard && `shard ${shard.index} of ${shard.count}`;
}

export function shardText(report: Report): string | undefined {
  const name = shardName(report);
  return name && `Partial run: ${name}. Only "panic-check merge" of all the shards gives the verdict.`;
}

/** The whole run in one line. */
export function summaryText(report: Report): string {
  const { targets } = report;
  const skipped = report.skipped?.length ? ` ${count(report.skipped.length, 'export')} skipped.` : '';
  if (targets.length === 0) return `No target was checked.${skipped}`;
  const statuses = Object.entries(STANDING_WORDS).flatMap(([standing, word]) => {
    const total = targets.filter((result) => targetStanding(result, report) === standing).length;
    return total > 0 ? [`${number(total)} ${word}`] : [];
  });
  const open = targets.flatMap(openViolations).length;
  const causes = targets.flatMap((result) => byCause(openViolations(result))).length;
  const accepted = targets.flatMap(acceptedViolations).length;
  const faults = targets.reduce((sum, result) => sum + result.faults, 0);
  const totals = [
    ...(open > 0 ? [`${count(open, 'violation')}${causes < open ? ` from ${count(causes, 'cause')}` : ''}`] : []),
    ...(accepted > 0 ? [count(accepted, 'accepted violation')] : []),
    `${count(faults, 'fault')} injected`,
  ];
  return `${count(targets.length, 'target')}: ${statuses.join(', ')}. ${totals.join(', ')}.${skipped}`;
}

export function baselineEntryText(entry: BaselineEntry): string {
  return `${printable(entry.target)} › ${identityText(entry)}`;
}

/** What `scan` made no target of, each with the reason. */
export function skippedTexts({ skipped = [] }: Report): string[] {
  return skipped.map((each) => printable(`${each.module} › ${each.export}: ${each.reason}`, 300));
}

/** For pages, which are read from the top. */
export function worstFirst({ targets }: Report): Result[] {
  return ['error', 'violated', 'passed'].flatMap((status) => targets.filter((result) => result.status === status));
}
