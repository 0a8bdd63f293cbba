import { type Finding, Observation, type RunRecord } from '../judge/evidence.js';
import { firstDivergence, type SameState } from '../judge/likeness.js';
import { PlannedStep } from '../scenario/step.js';
import { sameValue } from '../state/compare.js';
import { renderBriefly } from '../state/render.js';
import type { Reference } from './references.js';

/** The places of the calls that returned, and of those that reported a failure. */
export function outcomesOf({ overlap }: Observation): { others: number[]; failed: number[] } {
  const calls = [...overlap!.calls.entries()].filter(([, { outcome }]) => outcome?.how !== 'skipped');
  const placesOf = (hasFailed: boolean): number[] =>
    calls.filter(([, call]) => call.hasFailed === hasFailed).map(([index]) => index);
  return { others: placesOf(false), failed: placesOf(true) };
}

/** How a run of overlapping calls differs from a reference: in its state, the results of the calls that returned, or later. */
export function unlikeReference(
  steps: readonly PlannedStep[],
  actual: RunRecord,
  { calls, run }: Reference,
  sameState: SameState,
): Finding | undefined {
  const otherwise = calls.length === steps.length ? 'with no fault' : 'with the other calls alone';
  if (!sameState(run.now.state, actual.now.state)) {
    const comparison = { of: 'the state once all have settled', expected: run.now.state, actual: actual.now.state };
    return {
      kind: 'changed',
      message: `the state is not what it is ${otherwise}, in any order`,
      later: [],
      comparison,
    };
  }
  for (const [index, call] of calls.entries()) {
    const [{ outcome, hasFailed }, expected] = [
      actual.now.overlap!.calls[call]!,
      run.now.overlap!.calls[index]!.outcome,
    ];
    if (
      hasFailed ||
      outcome?.how !== 'returned' ||
      (expected?.how === 'returned' && sameValue(expected.value, outcome.value))
    )
      continue;
    const there = expected?.how === 'returned' ? `returns ${renderBriefly(expected.value)}` : 'does not return';
    return {
      kind: 'diverged',
      message: `${steps[call]!.text} returns ${renderBriefly(outcome.value)}; ${otherwise} it ${there}`,
      later: [],
    };
  }
  return firstDivergence(run, actual, sameState, otherwise);
}
