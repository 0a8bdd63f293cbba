import { expect } from '@jest/globals';
import type { CheckOptions } from '../base/options.js';
import { toBeExceptionSafe } from './matcher.js';

export { testExceptionSafety } from './operation-tests.js';

interface SafetyMatchers {
  /** Checks a target. When the check cannot judge, it fails with `.not` as well. Must be awaited. */
  toBeExceptionSafe(options?: CheckOptions): Promise<void>;
}

// For @types/jest.
declare global {
  namespace jest {
    interface Matchers<R> extends SafetyMatchers {}
  }
}

// For @jest/globals.
declare module 'expect' {
  interface Matchers<R> extends SafetyMatchers {}
}

expect.extend({ toBeExceptionSafe });
