import type { SourceLocation, Violation } from '../../harness/base/result.js';
import { escapeUnprintable, expandTabs, printable } from './printable.js';
import { locationText, placeText } from './violation.js';

export interface FrameLine {
  number: number;
  text: string;
  /** On the line in question: how many characters of `text` come before the column. */
  caret?: number;
}

export interface Frame {
  role: 'throw' | 'write';
  title: string;
  /** Empty when the source could not be read. */
  lines: FrameLine[];
  /** The nearest calls that led to a throw. The write to blame is often in one of them. */
  callers: string[];
}

const CONTEXT_LINES = { throw: 3, write: 1 };
const MOST_CALLERS = 3;
const WIDTH = 140;
const CALL_WIDTH = 30;

/** The source around the throw, then around each write that was not undone. */
export function codeFrames({ stack, writes = [] }: Violation): Frame[] {
  const callers = stack.slice(1, 1 + MOST_CALLERS).map((location) => `called from ${locationText(location)}`);
  const thrown = stack.slice(0, 1).map((location) => ({ ...frame('throw', 'failed', location), callers }));
  return [...thrown, ...writes.map(({ code, location }) => frame('write', `not undone: ${printable(code)}`, location))];
}

/** Whether there is more to a frame than its title. */
export function saysMore({ lines, callers }: Frame): boolean {
  return lines.length + callers.length > 0;
}

function frame(role: Frame['role'], label: string, location: SourceLocation): Frame {
  return {
    role,
    title: `${label} ${placeText(location)}`,
    lines: frameLines(location, CONTEXT_LINES[role]),
    callers: [],
  };
}

function frameLines({ source, line, column }: SourceLocation, context: number): FrameLine[] {
  // A very long line is stored without its end, which may be where the call is.
  if (!source || column > (source.lines[line - source.firstLine]?.length ?? 0)) return [];
  const near = source.lines
    .map((text, index) => ({ number: source.firstLine + index, text: text.trimEnd() }))
    .filter(({ number }) => Math.abs(number - line) <= context);
  const indents = near.map(({ text }) => text.search(/\S/)).filter((indent) => indent >= 0);
  const margin = Math.min(column - 1, ...indents);
  // Minified code has its call far along one line, so the window follows the column and leaves the others out.
  const isFar = column - margin > WIDTH - CALL_WIDTH;
  const start = isFar ? column - WIDTH / 2 : margin;
  const show = (text: string, end: number): string =>
    (isFar ? '…' : '') + escapeUnprintable(expandTabs(text.slice(start, end)));
  const shown = isFar ? near.filter(({ number }) => number === line) : near;
  return shown.map(({ number, text }) => ({
    number,
    text: show(text, start + WIDTH) + (text.length > start + WIDTH ? '…' : ''),
    caret: number === line ? show(text, column - 1).length : undefined,
  }));
}
