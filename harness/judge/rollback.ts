import { sameValue } from '../state/compare.js';
import { renderBriefly } from '../state/render.js';
import { isShape, type Snapshot } from '../state/snapshot.js';
import type { Evidence, Finding, Outcome } from './evidence.js';
import { divergence, firstDivergence, type SameState } from './likeness.js';

/** How the subject differs from one on which the call was never made. */
export function unlikeSkipped({ actual, ifSkipped }: Evidence, sameState: SameState): Finding | undefined {
  if (sameState(ifSkipped.now.state, actual.now.state)) {
    return firstDivergence(ifSkipped, actual, sameState, 'without the failed call');
  }
  return { kind: 'changed', message: 'the state is not as it was before the call', later: [] };
}

/** Whether the subject is just like one on which the call succeeded. */
export function isLikeCompleted({ actual, ifCompleted }: Evidence, sameState: SameState): boolean {
  if (!ifCompleted || !sameState(ifCompleted.now.state, actual.now.state)) return false;
  return firstDivergence(ifCompleted, actual, sameState, '') === undefined;
}

/** How the subject is like neither of those two. One sequence of later steps must show it, since a witness has one. */
export function unlikeEither({ actual, ifSkipped, ifCompleted }: Evidence, sameState: SameState): Finding | undefined {
  const candidates = [
    { run: ifSkipped, otherwise: 'without the failed call' },
    { run: ifCompleted, otherwise: 'after a clean run' },
  ].filter(({ run }) => run && sameState(run.now.state, actual.now.state));
  if (candidates.length === 0) {
    return {
      kind: 'changed',
      message: 'the state is neither as it was before the call nor as a clean run leaves it',
      later: [],
    };
  }
  for (const [index, future] of actual.futures.entries()) {
    const found = candidates.flatMap(
      ({ run, otherwise }) => divergence(run!.futures[index]!, future, sameState, otherwise) ?? [],
    );
    if (found.length === candidates.length) return found.sort((a, b) => b.later.length - a.later.length)[0];
  }
  return undefined;
}

/** Whether a result that holds the fault also gives all that a clean one does, as `{ rows, warnings }` may. */
export function givesCleanResult({ actual: { now }, ifCompleted }: Evidence): boolean {
  const partsOf = (outcome: Outcome | undefined): Map<string, Snapshot> => {
    const shape = outcome?.how === 'returned' && outcome.value;
    if (!isShape(shape)) return new Map();
    const items = shape.items.map((item, index): [string, Snapshot] => [String(index), item]);
    return new Map([...items, ...shape.keys.map((key, index): [string, Snapshot] => [key, shape.fields[index]])]);
  };
  const given = partsOf(now.outcome);
  const wanted = [...partsOf(ifCompleted?.now.outcome)].filter(([key]) => !now.returnedFault!.includes(key));
  return wanted.some(([, value]) => value != null) && wanted.every(([key, value]) => sameValue(value, given.get(key)));
}

/** How a call that reported success in spite of its fault falls short of a clean one. */
export function shortfall({ actual, ifCompleted }: Evidence, sameState: SameState): Finding | undefined {
  const swallowed = (how: string, rest?: Partial<Finding>): Finding => ({
    later: [],
    ...rest,
    kind: 'swallowed',
    message: `it reports success, but ${how}`,
  });
  const [clean, outcome] = [ifCompleted?.now.outcome, actual.now.outcome];
  if (clean?.how !== 'returned' || outcome?.how !== 'returned') return swallowed('a clean run throws');
  if (!sameState(ifCompleted!.now.state, actual.now.state)) {
    const comparison = { of: 'the state after the call', expected: ifCompleted!.now.state, actual: actual.now.state };
    return swallowed('the state is not what a clean run leaves', { comparison });
  }
  if (!sameValue(clean.value, outcome.value)) {
    const comparison = { of: 'the result', expected: clean.value, actual: outcome.value };
    return swallowed(`returns ${renderBriefly(outcome.value)}, not ${renderBriefly(clean.value)}`, { comparison });
  }
  const later = firstDivergence(ifCompleted!, actual, sameState, 'after a clean run');
  return later && swallowed(later.message, later);
}
