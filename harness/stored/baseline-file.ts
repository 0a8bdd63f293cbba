import { existsSync } from 'node:fs';
import { HINTS } from '../../reports/hints.js';
import { jsonText } from '../../reports/json.js';
import { CheckError } from '../base/check-error.js';
import { isRecord, mustBe, mustBeOneOf } from '../base/mistakes.js';
import { SCHEDULES } from '../base/options.js';
import type { BaselineEntry, Schedule } from '../base/result.js';
import { readStored, refusal } from './read-stored.js';

/** `schedule` and `flags` say what a run needs in order to see it. Fields of the user's own are kept. */
export interface StoredEntry extends BaselineEntry {
  /** Absent for `once`. */
  schedule?: Schedule;
  /** The `pair` that is tried by default sees it too. */
  limited?: boolean;
  flags?: string[];
}

export function readBaseline(file: string, { mayBeMissing = false } = {}): StoredEntry[] {
  if (!existsSync(file)) {
    if (mayBeMissing) return [];
    throw new CheckError('usage', `There is no baseline ${file}. To create it, add --update-baseline.`);
  }
  const { accepted } = readStored(file, 'baseline');
  if (!Array.isArray(accepted)) throw refusal(file, 'baseline', '"accepted" is not a list');
  const [mistake] = accepted.flatMap((entry, index) => entryMistakes(entry, `entry ${index + 1}`));
  if (mistake !== undefined) throw refusal(file, 'baseline', mistake.replace(/\.$/, ''));
  return accepted as StoredEntry[];
}

/** Sorted, with one entry on each line. */
export function baselineText(entries: StoredEntry[]): string {
  const lines = entries.toSorted(byIdentity).map((entry) => `\n    ${jsonText(entry).replace(/\n */g, ' ')}`);
  return `{\n  "formatVersion": 1,\n  "accepted": [${lines.join(',')}\n  ]\n}\n`;
}

// By code unit, since the order of a locale differs between machines.
function byIdentity(a: BaselineEntry, b: BaselineEntry): number {
  const field = (['target', 'operation', 'kind', 'site'] as const).find((name) => a[name] !== b[name]);
  if (field === undefined) return 0;
  return a[field] < b[field] ? -1 : 1;
}

function entryMistakes(entry: unknown, what: string): string[] {
  if (!isRecord(entry)) return mustBe(false, what, 'an object', entry);
  const { kind, schedule = 'once', flags = [] } = entry;
  const areFlags = Array.isArray(flags) && flags.every((flag) => typeof flag === 'string');
  return [
    ...['target', 'operation', 'site'].flatMap((field) =>
      mustBe(typeof entry[field] === 'string', `"${field}" of ${what}`, 'a string', entry[field]),
    ),
    ...mustBeOneOf(`"kind" of ${what}`, Object.keys(HINTS), kind),
    ...mustBeOneOf(`"schedule" of ${what}`, SCHEDULES, schedule),
    ...mustBe(areFlags, `"flags" of ${what}`, 'a list of strings', flags),
  ];
}
