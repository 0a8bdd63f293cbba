import { toReport } from '../../reports/report.js';
import { textReport } from '../../reports/text.js';
import { quote } from '../base/mistakes.js';
import { type CheckOptions, optionMistakes } from '../base/options.js';
import type { Result } from '../base/result.js';
import { type AnyTarget, isTarget } from '../describe/description.js';

export function asTarget(value: unknown, caller: string): AnyTarget {
  if (isTarget(value)) return value;
  throw new TypeError(`${caller} needs a target, as made by target(name, create), not ${quote(value)}.`);
}

/** The options with one more signal. Wrong ones are left as they are, for `check` to explain. */
export function stoppedBy(signal: AbortSignal, options: CheckOptions): CheckOptions {
  if (optionMistakes(options).length > 0) return options;
  const controller = new AbortController();
  // Not AbortSignal.any, which the jsdom of Jest 29 lacks.
  for (const each of [signal, options.signal ?? signal]) {
    if (each.aborted) controller.abort();
    each.addEventListener('abort', () => controller.abort());
  }
  return { ...options, signal: controller.signal };
}

export function reportText(result: Result): string {
  return textReport(toReport([result]));
}
