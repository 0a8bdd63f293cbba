import type { Violation } from './result.js';

export const FATAL = 'The process does not survive this, so the search of this target stopped here.';

/** Whether it damages or ends the process in which it happens. */
export function costsProcess({ kind, notes }: Violation): boolean {
  return kind === 'contaminated' || notes.includes(FATAL);
}
