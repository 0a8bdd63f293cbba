import type { Gap, GapCode, Result, Step } from '../../harness/base/result.js';
import { count, printable, printableLines } from './printable.js';
import { stepLines } from './steps.js';

export function gapPage(code: GapCode): string {
  return `panic-check/docs/gaps.md#${code}`;
}

/** The message of a gap, and its steps on one line. */
export function gapLines({ code, message, steps, later = [] }: Gap): string[] {
  if (steps === undefined) return printableLines(message);
  const texts = (some: Step[]): string[] => stepLines(some).map(({ text }) => text);
  const all = [
    ...texts(steps.slice(0, -1)),
    ...texts(steps.slice(-1)).map((text) => (code === 'not-serial' ? text : `${text} ← failed`)),
    ...texts(later),
  ];
  return [...printableLines(message), `steps: ${all.join('; ')}`];
}

/** What `.tolerate()` has accepted, one line for each call that accepted anything. */
export function toleratedLines({ tolerated = [] }: Result): string[] {
  return tolerated
    .filter((each) => each.count > 0)
    .map(
      ({ what, sites, count: times }) =>
        `${what}${sites.length > 0 ? ` at ${printable(sites.join(', '))}` : ''}, ${count(times, 'time')}`,
    );
}
