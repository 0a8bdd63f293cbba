import type { Guarantee } from '../base/result.js';
import type { Description } from '../describe/description.js';
import { damageLater, damageNow } from './damage.js';
import { delayedDamage } from './delayed-damage.js';
import { sameElements } from './elements.js';
import type { Evidence, Finding, Observation, RunRecord } from './evidence.js';
import { leakOnRetry } from './leaks.js';
import { firstDivergence, stateComparison } from './likeness.js';
import { asPoisonRule, brokenWhilePoisoned } from './poison.js';
import { isLikeCompleted, shortfall, unlikeEither, unlikeSkipped } from './rollback.js';

/** For each guarantee, how one trial broke it. */
export type Verdict = Readonly<Record<Guarantee, readonly Finding[]>>;

const ESCAPED: Finding = { kind: 'escaped', message: 'the failure reaches the caller', later: [] };
const LEFT_POISONED: Finding = { kind: 'broken', message: 'it is left poisoned', later: [] };
const POISONED_FOR_NOTHING: Finding = { kind: 'poison', message: 'it is poisoned though nothing failed', later: [] };

/** The verdict on a call that threw and left no trace. */
export const ROLLED_BACK: Verdict = { strong: [], atomic: [], basic: [], nothrow: [ESCAPED], poison: [] };

export function breaksAll(finding: Finding): Verdict {
  const found = [finding];
  return { strong: found, atomic: found, basic: found, nothrow: found, poison: found };
}

function isQuiet({ flaw, poisoned, held, heldAfterTeardown, leftovers, lateError }: Observation): boolean {
  return !flaw && !poisoned && !lateError && held.size + heldAfterTeardown.size + leftovers.length === 0;
}

function waitsLonger({ timings }: Observation, clean: Observation): boolean {
  return timings.some((timing, step) => timing!.waited > (clean.timings[step]?.waited ?? 0));
}

/** Whether the verdict is `ROLLED_BACK`, for most trials where it is. It needs no run in which the call succeeds. */
export function isPlainlyRolledBack(description: Description, actual: RunRecord, ifSkipped: RunRecord): boolean {
  const { now, futures } = actual;
  if (now.outcome?.how !== 'threw' || !isQuiet(now) || !futures.every(isQuiet)) return false;
  if (futures.some((future, index) => waitsLonger(future, ifSkipped.futures[index]!))) return false;
  const sameState = stateComparison(description.observe !== undefined);
  return (
    sameState(ifSkipped.now.state, now.state) &&
    sameElements(ifSkipped.now.elements, now.elements) &&
    firstDivergence(ifSkipped, actual, sameState, '') === undefined
  );
}

function found(...findings: (Finding | false | undefined)[]): Finding[] {
  return findings.filter((finding): finding is Finding => Boolean(finding));
}

export function judge(description: Description, evidence: Evidence): Verdict {
  const verdict = judgeStates(description, evidence);
  const delayed = delayedDamage(evidence);
  if (delayed === undefined) return verdict;
  // Only where nothing else is wrong: it mostly has the same cause, and a baseline knows the trial by that other kind.
  return Object.fromEntries(
    Object.entries(verdict).map(([level, findings]) => [level, findings.length > 0 ? findings : [delayed]]),
  ) as unknown as Verdict;
}

function judgeStates(description: Description, evidence: Evidence): Verdict {
  const { actual, ifSkipped, injection, step, excused } = evidence;
  const sameState = stateComparison(description.observe !== undefined);
  const threw = actual.now.outcome?.how === 'threw';
  const verdict = (damage: Finding | undefined, notStrong?: Finding, notAtomic?: Finding): Verdict => ({
    strong: found(damage, notStrong),
    atomic: found(damage, notAtomic),
    basic: found(damage),
    nothrow: found(damage, threw && ESCAPED),
    poison: found(damage ?? notStrong).map((finding) => asPoisonRule(finding, 'it is not poisoned, yet')),
  });

  if (evidence.whilePoisoned) {
    if (!injection && !threw) return breaksAll(POISONED_FOR_NOTHING);
    return { ...verdict(LEFT_POISONED), poison: found(brokenWhilePoisoned(evidence, sameState)) };
  }
  const immediate = damageNow(evidence, actual);
  if (immediate) return verdict(immediate);

  const later = damageLater(evidence, actual);
  const difference = threw ? unlikeSkipped(evidence, sameState) : shortfall(evidence, sameState);
  // Later damage makes later steps differ as a matter of course, but a state that is wrong at once is news of its own.
  const news = (finding: Finding | undefined): Finding | undefined =>
    later && finding?.later.length !== 0 ? undefined : finding;
  if (!threw) return verdict(later, news(difference), news(difference));
  const leak = later || difference ? undefined : leakOnRetry(actual, ifSkipped, step, excused);
  if (leak) return isLikeCompleted(evidence, sameState) ? verdict(undefined, leak) : verdict(leak);
  return verdict(later, news(difference), difference && news(unlikeEither(evidence, sameState)));
}
