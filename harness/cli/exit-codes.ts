import type { Status } from '../base/result.js';

/** Wrong usage counts as `error`. */
export const EXIT_CODES: Record<Status, number> = { passed: 0, violated: 1, error: 2 };
