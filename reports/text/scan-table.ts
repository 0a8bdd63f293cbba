import type { Report, Result } from '../../harness/base/result.js';
import { count, printable } from '../describe/printable.js';
import { STANDING_WORDS, targetStanding } from '../describe/standing.js';
import { openViolations } from '../describe/target.js';
import { type Block, type Paint, widest } from './layout.js';
import { mark } from './target.js';

const REASON_WIDTH = 160;

function findingsOf(result: Result): string {
  const violated = new Set(openViolations(result).map(({ operation }) => printable(operation)));
  if (violated.size > 0) return [...violated].join(', ');
  if (result.error) return result.error.code;
  const failed = Object.values(result.operations).filter(({ observed }) => observed !== 'untested');
  const changed = failed.filter(({ observed }) => observed === 'atomic' || observed === 'basic').length;
  return `${count(failed.length, 'operation')} failed and left no damage${changed > 0 ? `; ${changed} changed the state` : ''}`;
}

/** One row for each export that `scan` came to. What matters most is last, where a log is read. */
export function scanTable(report: Report, paint: Paint): Block {
  const { targets, skipped = [] } = report;
  const modules = new Set([...skipped, ...targets.map(({ scanned }) => scanned)].map((each) => each?.module));
  const nameOf = (each: Result['scanned'] & {}): string =>
    printable(modules.size > 1 ? `${each.module} › ${each.export}` : each.export);
  const byStatus = ['passed', 'error', 'violated'].flatMap((status) =>
    targets.filter((each) => each.status === status),
  );
  const rows = [
    ...skipped.map((each) => [mark('idle', paint), nameOf(each), 'skipped', printable(each.reason, REASON_WIDTH)]),
    ...byStatus.map((result) => {
      const standing = targetStanding(result, report);
      const name = result.scanned ? nameOf(result.scanned) : printable(result.target);
      return [mark(standing, paint), name, STANDING_WORDS[standing], findingsOf(result)];
    }),
  ];
  const [nameWidth, statusWidth] = [1, 2].map((column) => widest(['export', ...rows.map((row) => row[column]!)]));
  const line = ([sign, name, status, rest]: string[]): string =>
    `${sign} ${name!.padEnd(nameWidth!)}  ${status!.padEnd(statusWidth!)}  ${rest}`.trimEnd();
  return rows.length === 0 ? [] : [paint.dim(line([' ', 'export', 'status', ''])), ...rows.map(line)];
}
