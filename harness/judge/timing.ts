import type { Guarantee } from '../base/result.js';
import type { Evidence, Finding } from './evidence.js';
import { mapVerdict, type Verdict } from './judge.js';

// What a comparison with the clean call can find, and so what a timestamp can cause.
const BY_COMPARISON = new Set(['changed', 'diverged', 'swallowed', 'lost', 'poison']);

const isByComparison = ({ kind, gap }: Finding): boolean => !gap && BY_COMPARISON.has(kind);

/** The guarantees that this trial would keep if it were like the clean call. */
function decidedByCleanCall({ actual }: Evidence, verdict: Verdict): Guarantee[] {
  const asked: Guarantee[] =
    actual.now.outcome?.how === 'threw' ? ['atomic', 'basic'] : ['strong', 'atomic', 'basic', 'nothrow', 'poison'];
  return asked.filter((level) => verdict[level].some(isByComparison));
}

export function mayBeOnlyTiming(evidence: Evidence, verdict: Verdict): boolean {
  const [failed, clean] = [evidence.actual.now, evidence.ifCompleted?.now];
  const tookAsLong = failed.took === clean?.took && failed.settledAfter === clean.settledAfter;
  return clean !== undefined && !tookAsLong && !failed.poisoned && decidedByCleanCall(evidence, verdict).length > 0;
}

/** The verdict without what goes away once both calls agree on the time. */
export function withoutTiming(evidence: Evidence, verdict: Verdict, aligned: Verdict): Verdict {
  const kept = decidedByCleanCall(evidence, verdict).filter((level) => !aligned[level].some(isByComparison));
  return mapVerdict(verdict, (findings, level) =>
    kept.includes(level) ? findings.filter((each) => !isByComparison(each)) : findings,
  );
}
