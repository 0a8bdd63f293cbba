import type { Report, Result } from '../../harness/base/result.js';
import { causeLines, type Shown } from '../describe/causes.js';
import { codeFrames, saysMore } from '../describe/frames.js';
import { number, printable } from '../describe/printable.js';
import { replayText } from '../describe/replay.js';
import { errorHeading, MARKS, STANDING_WORDS, targetStanding } from '../describe/standing.js';
import { statePairs } from '../describe/states.js';
import { effortText, operationRows } from '../describe/target.js';
import { violationMessage, violationTitle } from '../describe/violation.js';
import { hintFor, hintPage } from '../hints.js';
import { crashBlocks } from '../text/crash.js';
import { differencesBlock, frameBlock, timelineBlock, traceBlock, unifiedDiff } from '../text/evidence.js';
import { joinBlocks, labelled, PLAIN } from '../text/layout.js';
import { errorBlock, remarksBlock } from '../text/target.js';
import { noteLines, outcomeBlock } from '../text/violation.js';
import { code, codeCell, collapsed, fence, paragraphs } from './syntax.js';

export function targetSection(result: Result, report: Report): string {
  const table = gradeTable(result);
  const standing = targetStanding(result, report);
  const isPassed = result.status === 'passed';
  return paragraphs([
    `### ${MARKS[standing]} ${code(printable(result.target))}${standing === 'gaps' ? ` ${STANDING_WORDS.gaps}` : ''}`,
    `${result.file === undefined ? '' : `${code(printable(result.file))}: `}${effortText(result)}`,
    isPassed && table ? collapsed('Grades', table) : table,
    fence('text', remarksBlock(result, PLAIN)),
    result.error && paragraphs([`**It ${errorHeading(result.error)}:**`, fence('text', errorBlock(result.error))]),
    isPassed ? '' : paragraphs(['Replay:', fence(result.file ? 'sh' : 'js', [replayText(result, report.flags)])]),
  ]);
}

export function violationSection(result: Result, cause: Shown): string {
  const violation = cause.witness;
  const { verdict, reason, details } = violationMessage(violation);
  const frames = codeFrames(violation).filter((frame) => frame.role === 'write' || saysMore(frame));
  return paragraphs([
    `#### ${MARKS.violated} ${code(violationTitle(result, violation))} ${verdict}`,
    code(reason),
    fence(
      'text',
      joinBlocks([
        details,
        traceBlock(violation, PLAIN),
        timelineBlock(violation, PLAIN),
        outcomeBlock(violation, PLAIN),
        ...crashBlocks(violation, PLAIN),
      ]),
    ),
    ...statePairs(violation).flatMap((pair) => [
      pair.title && `${code(pair.title)}:`,
      fence('diff', unifiedDiff(pair, PLAIN)),
    ]),
    fence(
      'text',
      joinBlocks([
        differencesBlock(violation, PLAIN),
        ...frames.map((frame) => frameBlock(frame, PLAIN)),
        [...labelled('cause', causeLines(cause), PLAIN), ...noteLines(violation.notes, PLAIN)],
      ]),
    ),
    `**Fix:** ${hintFor(violation)} See ${code(hintPage(violation))}.`,
  ]);
}

function gradeTable(result: Result): string {
  const rows = operationRows(result).map(({ verdict, name, claimed, grade, faults, remark }) =>
    [MARKS[verdict], codeCell(name), claimed, grade, number(faults), remark].join(' | '),
  );
  if (rows.length === 0) return '';
  const head = [' | Operation | Claims | Observed | Faults | ', '- | - | - | - | -: | -'];
  return [...head, ...rows].map((row) => `| ${row} |`).join('\n');
}
