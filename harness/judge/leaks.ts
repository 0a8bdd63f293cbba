import type { Held } from '../faults/ledger.js';
import type { PlannedStep } from '../scenario/step.js';
import type { Finding, Observation, RunRecord } from './evidence.js';

type Moment = 'held' | 'heldAfterTeardown';

function excess(actual: Observation, others: Observation[], excused: Held, moment: Moment): Finding | undefined {
  for (const [site, count] of actual[moment]) {
    const usual = Math.max(...others.map((other) => other[moment].get(site) ?? 0));
    if (count <= usual + (excused.get(site) ?? 0)) continue;
    const when = moment === 'held' ? '' : ' even after the teardown';
    return {
      kind: 'leak',
      message: `"${site}" stays acquired${when}: ${count} held, against ${usual} without the failure`,
      later: actual.laterSteps.slice(0, actual.later.length),
    };
  }
  return undefined;
}

/** A resource of which a run holds more than any of the `others` does. */
export function leakIn(actual: Observation, others: Observation[], excused: Held): Finding | undefined {
  return excess(actual, others, excused, 'held') ?? excess(actual, others, excused, 'heldAfterTeardown');
}

/**
 * For a call that seems not to have happened. What it acquired may be kept for reuse, as a pool does, so this shows
 * only once the call is made again: a leak then holds one more than a single call does.
 */
export function leakOnRetry(
  actual: RunRecord,
  ifSkipped: RunRecord,
  step: PlannedStep,
  excused: Held,
): Finding | undefined {
  const isRetry = (other?: PlannedStep): boolean =>
    other?.operation === step.operation && other.random === step.again().random;
  const index = actual.futures.findIndex(
    ({ laterSteps, later }) => isRetry(laterSteps[0]) && later[0]?.how === 'returned',
  );
  return index < 0 ? undefined : leakIn(actual.futures[index]!, [ifSkipped.futures[index]!], excused);
}
