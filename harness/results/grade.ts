import type { Grade, Level } from '../base/result.js';

export const LEVELS: readonly Level[] = ['strong', 'atomic', 'basic', 'poison'];

// Later visits to a site are counted together, so that a result stays small.
export const LAST_CALL_APART = 32;

/** The grade of some trials, and the levels that they contradicted, each once and in order. */
export function graded(trials: number, contradicted: readonly Level[]): { observed: Grade; contradicted: Level[] } {
  return {
    observed:
      trials === 0 && contradicted.length === 0
        ? 'untested'
        : (LEVELS.find((level) => !contradicted.includes(level)) ?? 'none'),
    contradicted: LEVELS.filter((level) => contradicted.includes(level)),
  };
}
