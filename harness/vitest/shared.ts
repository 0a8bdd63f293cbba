import { vi } from 'vitest';
import { toReport } from '../../reports/report.js';
import { textReport } from '../../reports/text.js';
import { quote } from '../base/mistakes.js';
import { type CheckOptions, optionMistakes } from '../base/options.js';
import type { Result } from '../base/result.js';
import { type AnyTarget, isTarget } from '../describe/description.js';

const FAKE_TIMERS = 'Fake timers are pending, and the check does not advance them. An operation that awaits one must.';

export function asTarget(value: unknown, caller: string): AnyTarget {
  if (isTarget(value)) return value;
  throw new TypeError(`${caller} needs a target, as made by target(name, create), not ${quote(value)}.`);
}

/** The options with one more signal. Wrong ones are left as they are, for `check` to explain. */
export function stoppedBy(signal: AbortSignal, options: CheckOptions): CheckOptions {
  if (optionMistakes(options).length > 0) return options;
  return { ...options, signal: options.signal ? AbortSignal.any([signal, options.signal]) : signal };
}

export function reportText(result: Result): string {
  const mayWaitForFakeTimer = result.error?.code === 'clean-run' && vi.isFakeTimers() && vi.getTimerCount() > 0;
  return textReport(toReport([mayWaitForFakeTimer ? { ...result, notes: [...result.notes, FAKE_TIMERS] } : result]));
}
