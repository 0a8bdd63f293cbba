import type { Finding } from '../judge/evidence.js';
import { Subject } from '../run/subject.js';
import { PlannedStep } from '../scenario/step.js';
import { sameValue } from '../state/compare.js';
import type { Snapshot } from '../state/snapshot.js';
import { captureResult } from './probes.js';

/** A step's call, and a function that tells which of its arguments is no longer as it was. */
export function watchingArguments(
  step: PlannedStep,
  subject: Subject,
): { run: () => unknown; change: () => Finding['comparison'] } {
  const values = step.values();
  const read = (): Snapshot[] => values.map((value) => captureResult(subject, value));
  const before = read();
  return {
    run: () => step.runWith(subject.value, values, subject.faults),
    change(): Finding['comparison'] {
      const after = read();
      const index = before.findIndex((value, place) => !sameValue(value, after[place]));
      return index < 0 ? undefined : { of: `argument ${index + 1}`, expected: before[index], actual: after[index] };
    },
  };
}
