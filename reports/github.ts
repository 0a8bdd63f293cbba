import type { Report, Result, SourceLocation } from '../harness/base/result.js';
import { byCause, type DetailOptions } from './describe/causes.js';
import { gapLines } from './describe/gaps.js';
import { printable } from './describe/printable.js';
import { replayText } from './describe/replay.js';
import { pathFromRoot, primaryLocation, specLocation } from './describe/repository.js';
import { errorHeading } from './describe/standing.js';
import { shardText, summaryText } from './describe/summary.js';
import { openViolations } from './describe/target.js';
import { violationMessage, violationTitle } from './describe/violation.js';
import { joinBlocks, PLAIN } from './text/layout.js';
import { errorBlock } from './text/target.js';
import { violationBlocks } from './text/violation.js';

const percentCode = (character: string): string => encodeURIComponent(character);

/** One line, so that no text of a user's can start a command of its own. */
function command(level: string, properties: Record<string, string | number>, lines: string[]): string {
  const list = Object.entries(properties).map(
    ([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, percentCode)}`,
  );
  return `::${level} ${list.join(',')}::${lines.join('\n').replace(/[%\r\n]/g, percentCode)}`;
}

function annotations(result: Result, report: Report, options: DetailOptions): string[] {
  const { directory = '.' } = report;
  const annotate = (level: string, { file, line, column }: SourceLocation, title: string, lines: string[]): string =>
    command(level, { file: printable(pathFromRoot(directory, file), Infinity), line, col: column, title }, lines);
  const { error, gaps = [] } = result;
  const [name, spec] = [printable(result.target), specLocation(result)];
  const replay = [`replay: ${replayText(result, report.flags)}`];
  return [
    ...byCause(openViolations(result), options).map((cause) => {
      const title = `${violationTitle(result, cause.witness)} ${violationMessage(cause.witness).verdict}`;
      const lines = joinBlocks([...violationBlocks(result, [cause], PLAIN), replay]);
      return annotate('error', primaryLocation(directory, result, cause.witness), title, lines);
    }),
    ...(error
      ? [annotate('error', spec, `${name} ${errorHeading(error)}`, joinBlocks([errorBlock(error), replay]))]
      : []),
    ...gaps.map((gap) => annotate('warning', spec, `${name} has a gap: ${gap.code}`, gapLines(gap))),
  ];
}

/** Workflow commands of GitHub Actions: an annotation for each cause, error and gap. */
export function githubReport(report: Report, options: DetailOptions = {}): string {
  const lines = report.targets.flatMap((result) => annotations(result, report, options));
  return `${[...lines, summaryText(report), shardText(report)].filter(Boolean).join('\n')}\n`;
}
