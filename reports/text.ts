import type { Report, Result } from '../harness/base/result.js';
import { byCause, type DetailOptions, type Shown } from './describe/causes.js';
import { printable } from './describe/printable.js';
import { replayText } from './describe/replay.js';
import { errorHeading, isBug, reportStanding, STANDING_WORDS } from './describe/standing.js';
import { baselineEntryText, NO_LONGER_SEEN, shardText, summaryText } from './describe/summary.js';
import { openViolations } from './describe/target.js';
import { identityText } from './describe/violation.js';
import { regressionTest } from './regression-test.js';
import { type Block, indent, joinBlocks, labelled, type Paint, paintFor } from './text/layout.js';
import { scanTable } from './text/scan-table.js';
import { errorBlock, mark, overviewBlocks } from './text/target.js';
import { violationBlocks } from './text/violation.js';

export interface TextOptions extends DetailOptions {
  /** Colour with terminal escapes. Off by default. */
  color?: boolean;
  /** Add a vitest test for each violation that is shown. Off by default. */
  regressionTests?: boolean;
}

/** The report for a terminal or a log. */
export function textReport(
  report: Report,
  { color = false, regressionTests = false, verbose }: TextOptions = {},
): string {
  const paint = paintFor(color);
  const blocks = [
    ...report.targets.flatMap((result) => {
      const causes = byCause(openViolations(result), { verbose });
      return [
        ...overviewBlocks(result, report, paint),
        ...findingBlocks(result, causes, report, paint),
        ...(regressionTests ? testBlocks(result, causes, paint) : []),
      ];
    }),
    noLongerSeenBlock(report),
    report.skipped ? scanTable(report, paint) : recapBlock(report, paint),
    summaryBlock(report, paint),
  ];
  return `${joinBlocks(blocks).join('\n')}\n`;
}

function findingBlocks(result: Result, causes: Shown[], report: Report, paint: Paint): Block[] {
  const blocks = violationBlocks(result, causes, paint);
  if (result.error) {
    const heading = `${mark('error', paint)} ${paint.bold(printable(result.target))}   ${errorHeading(result.error)}`;
    blocks.push([heading], indent(errorBlock(result.error), 4));
  }
  if (blocks.length === 0) return [];
  return [...blocks, indent(labelled('replay', [replayText(result, report.flags)], paint), 2)];
}

function testBlocks(result: Result, causes: Shown[], paint: Paint): Block[] {
  return causes.flatMap(({ witness: violation }) => [
    indent(labelled('regression test', [`${identityText(violation)}; save it beside the spec`], paint), 2),
    indent(regressionTest(result, violation).trimEnd().split('\n'), 4),
  ]);
}

/** The end of a long log is what gets read, so it names the targets to scroll up to. */
function recapBlock({ targets }: Report, paint: Paint): Block {
  if (targets.length < 2) return [];
  return targets
    .filter(({ status }) => status !== 'passed')
    .map((result) => {
      const operations = new Set(openViolations(result).map(({ operation }) => printable(operation)));
      const { error } = result;
      const findings = [
        ...operations,
        ...(error ? [isBug(error) ? STANDING_WORDS.bug : `not judged (${error.code})`] : []),
      ];
      return `${mark(result.status, paint)} ${printable(result.target)}: ${findings.join(', ')}`;
    });
}

function summaryBlock(report: Report, paint: Paint): Block {
  const partial = shardText(report);
  const summary = `${mark(reportStanding(report), paint)} ${paint.bold(summaryText(report))}`;
  return partial ? [summary, `  ${paint.yellow(partial)}`] : [summary];
}

function noLongerSeenBlock({ noLongerSeen = [] }: Report): Block {
  return noLongerSeen.length === 0 ? [] : [`${NO_LONGER_SEEN}:`, ...indent(noLongerSeen.map(baselineEntryText), 2)];
}
