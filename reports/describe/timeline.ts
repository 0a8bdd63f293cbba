import type { Violation } from '../../harness/base/result.js';
import { count, elide, printable } from './printable.js';
import { stepText } from './steps.js';

const CELL_WIDTH = 60;
const MOST_ROWS = 60;

/** A column for each call that overlaps, and a row for each event. One that belongs to no call is a row by itself. */
export function timelineTable({
  timeline,
  steps,
}: Violation): { headings: string[]; rows: (string[] | string)[] } | undefined {
  if (!timeline?.events.length) return undefined;
  const headings = steps.slice(-timeline.calls).map((step) => elide(stepText(step), CELL_WIDTH));
  const rows = timeline.events.map(({ call, text }) =>
    call === undefined
      ? printable(text, CELL_WIDTH)
      : headings.map((_, column) => (column === call ? printable(text, CELL_WIDTH) : '')),
  );
  if (rows.length > MOST_ROWS)
    rows.splice(MOST_ROWS / 2, rows.length - MOST_ROWS, `… ${count(rows.length - MOST_ROWS, 'more event')}`);
  return { headings, rows };
}
