import type { Report, Result, SourceLocation, Violation } from '../../harness/base/result.js';
import { codeFrames, saysMore } from '../describe/frames.js';
import { printable } from '../describe/printable.js';
import { replayText } from '../describe/replay.js';
import { violationMessage, violationTitle } from '../describe/violation.js';
import { frameBlock } from '../text/evidence.js';
import { joinBlocks, PLAIN } from '../text/layout.js';
import { noteLines, witnessBlocks } from '../text/violation.js';

// Code scanning keeps no more than this many locations of one alert.
const MOST_RELATED = 100;

/** The throw and the writes. Their ids count from 1. */
export function relatedPlaces({ site, stack, writes = [] }: Violation): { label: string; location: SourceLocation }[] {
  return [
    ...stack.slice(0, 1).map((location) => ({ label: `failed here: ${printable(site)}`, location })),
    ...writes.map(({ code, location }) => ({ label: `not undone: ${printable(code)}`, location })),
  ].slice(0, MOST_RELATED);
}

/** It holds the code frames too, since code scanning ignores snippets and cannot show a file in node_modules. */
export function alertText(result: Result, violation: Violation, report: Report): string {
  const { headline, details } = violationMessage(violation);
  const frames = codeFrames(violation).filter(saysMore);
  const evidence = [
    ...witnessBlocks(violation, PLAIN),
    ...frames.map((frame) => frameBlock(frame, PLAIN)),
    [...noteLines(violation.notes, PLAIN), `replay: ${replayText(result, report.flags)}`],
  ];
  return joinBlocks([
    [`${violationTitle(result, violation)} ${headline}`, ...details].map(literal),
    // Code scanning shows a related location only where the message links to it.
    relatedPlaces(violation).map(({ label }, index) => `[${doubleBraces(escapeBrackets(label))}](${index + 1})`),
    ...evidence.map((block) => block.map(literal)),
  ]).join('\n');
}

/** Outside a link, viewers show a backslash as it is, so brackets are escaped only where they would make one. */
export function literal(line: string): string {
  return doubleBraces(line.includes('](') ? escapeBrackets(line) : line);
}

function escapeBrackets(text: string): string {
  return text.replace(/[\\[\]]/g, '\\$&');
}

// Single ones make placeholders.
function doubleBraces(text: string): string {
  return text.replace(/[{}]/g, '$&$&');
}
