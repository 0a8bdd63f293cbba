import type { Violation } from '../../harness/base/result.js';
import type { DiffRow, Span } from '../describe/diff.js';
import type { Frame } from '../describe/frames.js';
import { differenceTexts, type StatePair } from '../describe/states.js';
import { timelineTable } from '../describe/timeline.js';
import { trace } from '../describe/violation.js';
import { type Block, type Paint, widest } from './layout.js';

// Notes line up after the steps, but one long step does not push them off the screen.
const NOTE_COLUMN = 32;

export function traceBlock(violation: Violation, paint: Paint): Block {
  const lines = trace(violation);
  const width = widest(lines.map(({ text }) => text).filter((text) => text.length <= NOTE_COLUMN));
  return lines.map(({ text, note, role }) => {
    if (note === undefined) return text;
    const padded = text.padEnd(width);
    return role === 'failed'
      ? `${paint.bold(padded)}  ${paint.red(`← ${note}`)}`
      : `${padded}  ${paint.yellow(`← ${note}`)}`;
  });
}

export function timelineBlock(violation: Violation, paint: Paint): Block {
  const { headings, rows } = timelineTable(violation) ?? {};
  if (!headings || !rows) return [];
  const widths = headings.map((heading, column) =>
    widest([heading, ...rows.map((row) => (Array.isArray(row) ? row[column]! : ''))]),
  );
  const line = (cells: string[]): string =>
    cells
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join(' | ')
      .trimEnd();
  return [paint.dim(line(headings)), ...rows.map((row) => (Array.isArray(row) ? line(row) : paint.dim(`(${row})`)))];
}

/** One-line states stand one above the other; longer ones make a unified diff. */
export function stateBlock(pair: StatePair, paint: Paint): Block {
  const { title, leftLabel, rightLabel, same, rows } = pair;
  const heading = title === undefined ? [] : [paint.dim(`${title}:`)];
  const [only] = rows;
  if (rows.length > 1 || !only || only.kind === 'gap') return [...heading, ...unifiedDiff(pair, paint)];
  const width = widest([leftLabel, rightLabel]);
  const remark = same ? paint.dim('  (looks the same)') : '';
  return [
    ...heading,
    `${paint.dim(leftLabel.padEnd(width))}  ${spansText(only.left ?? [], paint.red)}`,
    `${paint.dim(rightLabel.padEnd(width))}  ${spansText(only.right ?? [], paint.green)}${remark}`,
  ];
}

export function differencesBlock(violation: Violation, paint: Paint): Block {
  const differences = differenceTexts(violation);
  const width = widest(differences.map(({ path }) => path));
  return differences.map(
    ({ path, expected, actual }) =>
      `${paint.dim('at')} ${path.padEnd(width)}  ${paint.red(expected)} → ${paint.green(actual)}`,
  );
}

export function frameBlock({ title, lines, callers }: Frame, paint: Paint): Block {
  const width = widest(lines.map(({ number }) => String(number)));
  const gutter = (label: string): string => paint.dim(`${label.padStart(width)} |`);
  const code = lines.flatMap(({ number, text, caret }) => {
    const line = `${gutter(String(number))} ${text}`.trimEnd();
    if (caret === undefined) return [`  ${line}`];
    return [`${paint.red('>')} ${line}`, `  ${gutter('')} ${' '.repeat(caret)}${paint.red('^')}`];
  });
  return [paint.cyan(title), ...code, ...callers.map((caller) => paint.dim(caller))];
}

export function unifiedDiff({ leftLabel, rightLabel, same, rows }: StatePair, paint: Paint): string[] {
  const lines = same
    ? [paint.dim(`${leftLabel} and ${rightLabel} look the same:`)]
    : [paint.red(`- ${leftLabel}`), paint.green(`+ ${rightLabel}`), ''];
  let added: string[] = [];
  for (const row of rows) {
    if (row.kind === 'changed') {
      if (row.left) lines.push(paint.red(`- ${spansText(row.left, paint.bold)}`));
      if (row.right) added.push(paint.green(`+ ${spansText(row.right, paint.bold)}`));
    } else {
      lines.push(...added, `  ${contextText(row, paint)}`);
      added = [];
    }
  }
  return [...lines, ...added];
}

function contextText(row: DiffRow, paint: Paint): string {
  return row.kind === 'gap' ? paint.dim(row.text) : spansText(row.left ?? [], paint);
}

function spansText(spans: Span[], mark: Paint): string {
  return spans.map(({ text, marked }) => (marked ? mark(text) : text)).join('');
}
