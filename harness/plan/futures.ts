import { MOST_LATER } from '../scenario/scenario.js';
import type { PlannedStep } from '../scenario/step.js';

const USUAL_LATER = 3;
// Early steps are cheap to replay, so they get both futures.
const EARLY = 4;

/** Some damage is mended by making the failed call again, and some shows only then: so there are two futures. */
export function futuresOf(all: readonly PlannedStep[], index: number, turn: number): PlannedStep[][] {
  const count = turn % 16 >= 14 ? MOST_LATER : USUAL_LATER;
  const passedOver = all.slice(index + 1, index + 1 + count);
  const retried = [all[index]!.again(), ...passedOver.slice(0, -1)];
  if (index < EARLY) return [retried, passedOver];
  return [turn % 2 === 0 ? retried : passedOver];
}
