import { CheckError } from '../base/check-error.js';
import type { FailedCall } from '../base/result.js';
import { MOST_FAILED_CALLS } from '../base/sites.js';
import { Subject } from '../run/subject.js';
import { renderBriefly } from '../state/render.js';
import { captureResult } from '../trial/probes.js';

function argumentText(subject: Subject, value: unknown): string {
  try {
    return renderBriefly(captureResult(subject, value));
  } catch (error) {
    if (error instanceof CheckError) return '(too large to show)';
    throw error;
  }
}

/** Notes the calls that are failed in a subject, and tells `onFirst` of the first while it is on the stack. */
export function logFaults(subject: Subject, onFirst: () => void): FailedCall[] {
  const calls: FailedCall[] = [];
  subject.injector.onFault = (site, args) => {
    if (calls.length < MOST_FAILED_CALLS)
      calls.push({ site, args: Array.from(args, (value) => argumentText(subject, value)) });
    if (calls.length === 1) onFirst();
  };
  return calls;
}
