import { sameGraph, sameValue } from '../state/compare.js';
import { renderBriefly } from '../state/render.js';
import { Shape, type Snapshot } from '../state/snapshot.js';
import type { Finding, Observation, RunRecord } from './evidence.js';
import { templateOf } from './throws.js';

export type SameState = (a: Snapshot, b: Snapshot) => boolean;

/** In a subject's own graph it matters which objects are shared. In what an observer builds it does not. */
export function stateComparison(hasObserver: boolean): SameState {
  return hasObserver ? sameValue : sameGraph;
}

function sameOutcome(expected: Observation, actual: Observation, index: number): boolean {
  const [a, b] = [expected.later[index]!, actual.later[index]!];
  if (a.how === 'returned' && b.how === 'returned') return sameValue(a.value, b.value);
  return a.how === b.how && (a.how !== 'threw' || templateOf(expected.laterError!) === templateOf(actual.laterError!));
}

function outcomeShown({ later, laterError }: Observation, index: number): Snapshot {
  const outcome = later[index]!;
  if (outcome.how === 'returned') return outcome.value;
  return new Shape(-1, outcome.how === 'threw' ? `throws ${laterError}` : 'is ruled out by its "when"');
}

function outcomeText(seen: Observation, index: number): string {
  return `${seen.later[index]!.how === 'returned' ? 'returns ' : ''}${renderBriefly(outcomeShown(seen, index))}`;
}

/** Where the later steps of one run first part from those of another. `otherwise` names the other: "without the call". */
export function divergence(
  expected: Observation,
  actual: Observation,
  sameState: SameState,
  otherwise: string,
): Finding | undefined {
  const steps = actual.laterSteps;
  for (let index = 0; index < actual.later.length && index < expected.later.length; index++) {
    if (sameOutcome(expected, actual, index)) continue;
    const { text } = steps[index]!;
    return {
      kind: 'diverged',
      message: `a later ${text} ${outcomeText(actual, index)}; ${otherwise} it ${outcomeText(expected, index)}`,
      later: steps.slice(0, index + 1),
      comparison: { of: text, expected: outcomeShown(expected, index), actual: outcomeShown(actual, index) },
    };
  }
  if (!actual.hasState || (expected.poisoned === actual.poisoned && sameState(expected.state, actual.state))) {
    return undefined;
  }
  return {
    kind: 'diverged',
    message: `later steps lead to another state than they do ${otherwise}`,
    later: steps.slice(0, actual.later.length),
    comparison: { of: 'the state after the later steps', expected: expected.state, actual: actual.state },
  };
}

export function firstDivergence(
  expected: RunRecord,
  actual: RunRecord,
  sameState: SameState,
  otherwise: string,
): Finding | undefined {
  for (let index = 0; index < actual.futures.length; index++) {
    const found = divergence(expected.futures[index]!, actual.futures[index]!, sameState, otherwise);
    if (found) return found;
  }
  return undefined;
}
