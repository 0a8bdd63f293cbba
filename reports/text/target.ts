import type { Report, Result, ResultError } from '../../harness/base/result.js';
import { gapLines, gapPage, toleratedLines } from '../describe/gaps.js';
import { count, number, printable, printableLines } from '../describe/printable.js';
import { MARKS, targetStanding } from '../describe/standing.js';
import { stepLines } from '../describe/steps.js';
import { acceptedViolations, effortText, operationRows } from '../describe/target.js';
import { identityText } from '../describe/violation.js';
import { coverageBlock } from './coverage.js';
import { type Block, indent, joinBlocks, labelled, type Paint, widest } from './layout.js';
import { noteLines } from './violation.js';

const COLORS = {
  held: 'green',
  passed: 'green',
  gaps: 'yellow',
  partial: 'cyan',
  idle: 'dim',
  violated: 'red',
  accepted: 'yellow',
  unjudged: 'dim',
  error: 'yellow',
  bug: 'red',
} as const;

// Of each code.
const GAPS_SHOWN = 5;

export function mark(verdict: keyof typeof MARKS, paint: Paint): string {
  return paint[COLORS[verdict]](MARKS[verdict]);
}

/** All about a target but its open violations and its error. */
export function overviewBlocks(result: Result, report: Report, paint: Paint): Block[] {
  const standing = targetStanding(result, report);
  const file = result.file === undefined ? '' : `  ${paint.dim(printable(result.file))}`;
  const gaps = standing === 'gaps' ? `  ${paint.yellow(`passed with ${count(result.gaps!.length, 'gap')}`)}` : '';
  const heading = `${mark(standing, paint)} ${paint.bold(printable(result.target))}${gaps}${file}`;
  if (standing === 'idle') return [[heading, '  no scenario of it fell to this shard']];
  return [
    [heading, `  ${effortText(result)}`],
    indent(gradeTable(result, paint), 2),
    indent(remarksBlock(result, paint), 2),
  ];
}

/** What the verdict leaves out: accepted violations, gaps, notes, and sites that were not failed. */
export function remarksBlock(result: Result, paint: Paint): Block {
  return [
    ...acceptedViolations(result).flatMap((violation) => labelled('accepted', [identityText(violation)], paint)),
    ...toleratedLines(result).flatMap((line) => labelled('tolerated', [line], paint)),
    ...gapsBlock(result, paint),
    ...noteLines(result.notes, paint),
    ...coverageBlock(result, paint),
  ];
}

function gapsBlock({ gaps = [] }: Result, paint: Paint): Block {
  return [...new Set(gaps.map(({ code }) => code))].flatMap((code) => {
    const alike = gaps.filter((gap) => gap.code === code);
    const more = alike.length - GAPS_SHOWN;
    return [
      ...alike
        .slice(0, GAPS_SHOWN)
        .flatMap((gap) =>
          labelled('gap', [`${paint.yellow(code)}  ${paint.dim(gapPage(code))}`, ...gapLines(gap)], paint),
        ),
      ...(more > 0
        ? labelled('gap', [`${number(more)} more ${code}; the HTML and JSON reports list them`], paint)
        : []),
    ];
  });
}

export function errorBlock({ message, steps = [] }: ResultError): Block {
  const lines = stepLines(steps).map(({ text }) => text);
  return joinBlocks([printableLines(message), indent(lines, 2)]);
}

function gradeTable(result: Result, paint: Paint): Block {
  const rows = operationRows(result);
  if (rows.length === 0 || (result.error && result.scenarios === 0)) return [];
  const nameWidth = widest(['operation', ...rows.map((row) => row.name)]);
  const faultsWidth = widest(['faults', ...rows.map((row) => number(row.faults))]);
  const columns = (name: string, claimed: string, observed: string, faults: string): string =>
    [name.padEnd(nameWidth), claimed.padEnd(7), observed.padEnd(8), faults.padStart(faultsWidth)].join('  ');
  return [
    paint.dim(`  ${columns('operation', 'claims', 'observed', 'faults')}`),
    ...rows.map(({ verdict, name, claimed, grade, faults, remark }) => {
      const cells = `${mark(verdict, paint)} ${columns(name, claimed, grade, number(faults))}`;
      return remark ? `${cells}  ${paint.dim(remark)}` : cells;
    }),
  ];
}
