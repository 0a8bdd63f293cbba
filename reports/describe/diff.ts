// The package's root loads every differ it has, and this module is on the start-up path.
import { diffArrays } from 'diff/lib/diff/array.js';
import { count, elide, escapeUnprintable } from './printable.js';

export interface Span {
  text: string;
  /** Not on the other side. */
  marked: boolean;
}

/** A line of each side. In a `changed` row one of them may be absent; a `gap` stands for lines that are left out. */
export type DiffRow = { kind: 'same' | 'changed'; left?: Span[]; right?: Span[] } | { kind: 'gap'; text: string };

interface Hunk {
  same: boolean;
  left: string[];
  right: string[];
}

const CONTEXT_LINES = 3;
const MOST_ROWS = 60;
// So that one long change hides no other.
const MOST_CHANGED_IN_A_ROW = 20;
const MOST_EQUAL_ROWS = 12;
const LINE_WIDTH = 200;
const SPAN_WIDTH = 60;
// The search is quadratic in the number of edits. Past this many, all between the common ends counts as changed.
const MOST_EDITS = 300;
const TOKEN = /[\p{L}\p{N}_]+|./gsu;

/** Two texts side by side, printable, and cut down to the places where they differ. */
export function diffRows(left: string, right: string): DiffRow[] {
  if (left === right) return equalRows(left.split('\n'));
  const hunks = align(left.split('\n'), right.split('\n'));
  const rows: DiffRow[] = [];
  for (const [index, hunk] of hunks.entries()) {
    if (hunk.same) rows.push(...contextRows(hunk.left, index > 0, index < hunks.length - 1));
    else rows.push(...changedRows(hunk));
    if (rows.length > MOST_ROWS) return [...rows.slice(0, MOST_ROWS), { kind: 'gap', text: '… the rest is left out' }];
  }
  return rows;
}

function equalRows(lines: string[]): DiffRow[] {
  const rows = lines.slice(0, MOST_EQUAL_ROWS).map(sameRow);
  const rest = lines.length - rows.length;
  return rest > 0 ? [...rows, { kind: 'gap', text: `… ${count(rest, 'more line')}` }] : rows;
}

function contextRows(lines: string[], keepStart: boolean, keepEnd: boolean): DiffRow[] {
  const start = keepStart ? CONTEXT_LINES : 0;
  const end = lines.length - (keepEnd ? CONTEXT_LINES : 0);
  if (end - start <= CONTEXT_LINES) return lines.map(sameRow);
  const gap: DiffRow = { kind: 'gap', text: `… ${count(end - start, 'equal line')}` };
  return [...lines.slice(0, start).map(sameRow), gap, ...lines.slice(end).map(sameRow)];
}

function sameRow(text: string): DiffRow {
  const spans = fit([{ text, marked: false }]);
  return { kind: 'same', left: spans, right: spans };
}

function changedRows({ left, right }: Hunk): DiffRow[] {
  const all = Math.max(left.length, right.length);
  const length = Math.min(all, MOST_CHANGED_IN_A_ROW);
  const rows = Array.from({ length }, (_, index): DiffRow => {
    const hunks = align(left[index]?.match(TOKEN) ?? [], right[index]?.match(TOKEN) ?? []);
    const side = (name: 'left' | 'right'): Span[] =>
      fit(hunks.map((hunk) => ({ text: hunk[name].join(''), marked: !hunk.same })).filter((span) => span.text));
    return {
      kind: 'changed',
      left: index < left.length ? side('left') : undefined,
      right: index < right.length ? side('right') : undefined,
    };
  });
  return all > length ? [...rows, { kind: 'gap', text: `… ${count(all - length, 'more changed line')}` }] : rows;
}

/** Shortens a long line span by span, so that its first differences stay in view. */
function fit(spans: Span[]): Span[] {
  const isLong = spans.reduce((sum, span) => sum + span.text.length, 0) > LINE_WIDTH;
  const fitted: Span[] = [];
  let room = LINE_WIDTH;
  for (const { text, marked } of spans) {
    if (room <= 0) return [...fitted, { text: '…', marked: false }];
    const kept = isLong ? elide(text, SPAN_WIDTH) : text;
    fitted.push({ text: escapeUnprintable(kept), marked });
    room -= kept.length;
  }
  return fitted;
}

function align(left: string[], right: string[]): Hunk[] {
  const changes = diffArrays(left, right, { maxEditLength: MOST_EDITS });
  if (!changes) return alignEnds(left, right);
  const hunks: Hunk[] = [];
  for (const { added, removed, value } of changes) {
    const last = hunks.at(-1);
    if (!added && !removed) hunks.push({ same: true, left: value, right: value });
    else if (last && !last.same) last[added ? 'right' : 'left'] = value;
    else hunks.push({ same: false, left: removed ? value : [], right: added ? value : [] });
  }
  return hunks;
}

function alignEnds(left: string[], right: string[]): Hunk[] {
  const shortest = Math.min(left.length, right.length);
  let head = 0;
  while (head < shortest && left[head] === right[head]) head++;
  let tail = 0;
  while (head + tail < shortest && left.at(-1 - tail) === right.at(-1 - tail)) tail++;
  const same = (items: string[]): Hunk[] => (items.length > 0 ? [{ same: true, left: items, right: items }] : []);
  return [
    ...same(left.slice(0, head)),
    { same: false, left: left.slice(head, left.length - tail), right: right.slice(head, right.length - tail) },
    ...same(left.slice(left.length - tail)),
  ];
}
