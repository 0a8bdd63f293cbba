import { expect } from 'vitest';
import type { CheckOptions } from '../base/options.js';
import { toBeExceptionSafe } from './matcher.js';

export { testExceptionSafety } from './operation-tests.js';

declare module 'vitest' {
  // With no type parameters, since vitest 4 and 5 declare different ones.
  interface Matchers {
    /** Checks a target. When the check cannot judge, it fails with `.not` as well. Must be awaited. */
    toBeExceptionSafe(options?: CheckOptions): Promise<void>;
  }
}

expect.extend({ toBeExceptionSafe });
