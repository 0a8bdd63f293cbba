import { CRASH_SCHEDULES, type SearchOptions } from '../base/options.js';
import type { Result, Schedule } from '../base/result.js';

/** How many scenarios a check runs, and their greatest length. */
export interface Size {
  runs: number;
  steps: number;
}

export const DEFAULT_SIZE: Size = { runs: 100, steps: 50 };

/** The result of a search that has not begun. */
export function blankResult(
  target: string,
  options: SearchOptions,
  size: Size = DEFAULT_SIZE,
  restarts = false,
): Result {
  const usual: Schedule[] = ['once', 'persistent', ...(restarts ? CRASH_SCHEDULES : [])];
  const {
    seed,
    runs = size.runs,
    steps = size.steps,
    schedules = usual,
    verbose: _verbose,
    corpus: _corpus,
    ...given
  } = options;
  return {
    target,
    status: 'passed',
    seed,
    faults: 0,
    scenarios: 0,
    steps: 0,
    skipped: 0,
    operations: {},
    violations: [],
    gaps: [],
    notes: [],
    settings: { runs, steps, schedules, ...(options.schedules && { schedulesGiven: true }), ...given },
  };
}
