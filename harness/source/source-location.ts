import { readFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import type { SourceLocation } from '../base/result.js';

const LINES_AROUND = 3;
// A minified file is one long line.
const LONGEST_LINE = 400;

function sourceAround(path: string, line: number): SourceLocation['source'] {
  try {
    const lines = readFileSync(path, 'utf8').split(/\r\n|[\n\r\u2028\u2029]/);
    if (line > lines.length) return undefined;
    const firstLine = Math.max(1, line - LINES_AROUND);
    const shown = lines.slice(firstLine - 1, line + LINES_AROUND);
    return {
      firstLine,
      lines: shown.map((text) => (text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text)),
    };
  } catch {
    return undefined;
  }
}

/** A place in a file, as a report gives it. Lines and columns count from 1. */
export function sourceLocation(path: string, line: number, column: number, functionName?: string): SourceLocation {
  const source = sourceAround(path, line);
  return {
    file: relative(process.cwd(), path).replaceAll(sep, '/'),
    line,
    column,
    ...(functionName && { function: functionName }),
    ...(source && { source }),
  };
}
