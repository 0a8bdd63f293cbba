import type { Difference } from '../base/result.js';
import { ABSENT } from '../state/differences.js';

const FLAG = /^(true|false|null|undefined)$/;

function direction({ expected, actual }: Difference): string {
  if (expected === ABSENT) return 'added';
  if (actual === ABSENT) return 'removed';
  if (FLAG.test(actual)) return actual;
  const step = Number(actual) - Number(expected);
  return step > 0 ? 'raised' : step < 0 ? 'lowered' : 'replaced';
}

/** Some changes, without what differs between two witnesses of one bug: indexes, keys and amounts. */
export function damageOf(changes: Difference[]): string[] {
  const general = (path: string): string => path.replace(/\[\d+\]|\.get\(.*?\)/g, '[*]').replace(/\d+/g, '#');
  return [...new Set(changes.map((change) => `${general(change.path)} ${direction(change)}`.trim()))].sort();
}
