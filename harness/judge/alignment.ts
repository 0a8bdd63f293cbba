import type { Guarantee } from '../base/result.js';
import type { SkippedDraws } from '../environment/draws.js';
import type { Evidence, Finding } from './evidence.js';
import { mapVerdict, type Verdict } from './judge.js';

// What a comparison with the clean call can find, and so what a timestamp or an id can cause.
const BY_COMPARISON = new Set(['changed', 'diverged', 'swallowed', 'lost', 'poison']);

const isByComparison = ({ kind, gap }: Finding): boolean => !gap && BY_COMPARISON.has(kind);

/** The guarantees that this trial would keep if it were like the clean call. */
function decidedByCleanCall({ actual }: Evidence, verdict: Verdict): Guarantee[] {
  const asked: Guarantee[] =
    actual.now.outcome?.how === 'threw' ? ['atomic', 'basic'] : ['strong', 'atomic', 'basic', 'nothrow', 'poison'];
  return asked.filter((level) => verdict[level].some(isByComparison));
}

const MOST_EARLIER_DRAWS = 4;

/** How a clean call may be lined up with a failed one: at its start or its end, and without the ids of a first attempt. */
export interface LineUp {
  readonly together: 'start' | 'end';
  readonly skipped: SkippedDraws | undefined;
}

export function lineUpsFor({ actual: { now: failed }, ifCompleted }: Evidence, isVirtual: boolean): LineUp[] {
  const clean = ifCompleted?.now;
  if (clean === undefined || failed.poisoned) return [];
  const tookAsLong = !isVirtual || (failed.took === clean.took && failed.settledAfter === clean.settledAfter);
  const [numbers, ids] = (['numbers', 'ids'] as const).map((kind) =>
    clean.drawn[kind] > 0 ? Math.max(0, failed.drawn[kind] - clean.drawn[kind]) : 0,
  ) as [number, number];
  const places = numbers + ids > 0 ? Math.min(MOST_EARLIER_DRAWS, Math.max(clean.drawn.numbers, clean.drawn.ids)) : 0;
  const skips = Array.from({ length: places }, (_, from) => ({ from, numbers, ids }));
  if (tookAsLong) return skips.map((skipped) => ({ together: 'start', skipped }));
  return [undefined, ...skips].flatMap((skipped) =>
    (['start', 'end'] as const).map((together) => ({ together, skipped })),
  );
}

export function dependsOnCleanCall(evidence: Evidence, verdict: Verdict): boolean {
  return decidedByCleanCall(evidence, verdict).length > 0;
}

/** The verdict without what goes away once both calls are lined up. */
export function withoutMisalignment(evidence: Evidence, verdict: Verdict, aligned: Verdict): Verdict {
  const kept = decidedByCleanCall(evidence, verdict).filter((level) => !aligned[level].some(isByComparison));
  return mapVerdict(verdict, (findings, level) =>
    kept.includes(level) ? findings.filter((each) => !isByComparison(each)) : findings,
  );
}
