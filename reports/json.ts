import type { Report } from '../harness/base/result.js';
import { escapeUnprintable } from './describe/printable.js';

/** The report itself, with nothing elided. `report.schema.json` describes it. */
export function jsonReport({ formatVersion, status, shard, seconds, ...rest }: Report): string {
  // The status of a shard is partial, so the two stand together.
  return `${jsonText({ formatVersion, status, shard, ...rest, ...(shard && { seconds }) })}\n`;
}

/** `JSON.stringify` leaves C1 and bidi controls raw. Escaped, they parse the same and are safe to print. */
export function jsonText(value: object): string {
  return JSON.stringify(value, null, 2)
    .split('\n')
    .map((line) => escapeUnprintable(line))
    .join('\n');
}
