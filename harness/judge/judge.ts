import type { Guarantee } from '../base/result.js';
import { comparesStates, type Description } from '../describe/description.js';
import { renderBriefly } from '../state/render.js';
import { allRuledOut, damageLater, damageNow, found } from './damage.js';
import { delayedDamage } from './delayed-damage.js';
import { sameElements } from './elements.js';
import { type Evidence, type Finding, type Observation, observationsOf, type RunRecord } from './evidence.js';
import { leakOnRetry } from './leaks.js';
import { firstDivergence, stateComparison } from './likeness.js';
import { asPoisonRule, brokenWhilePoisoned } from './poison.js';
import { givesCleanResult, isLikeCompleted, shortfall, unlikeEither, unlikeSkipped } from './rollback.js';
import { unclearInvariants, strangeAnswers } from './vague-invariants.js';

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

/** The verdict on a trial that shows nothing. */
export const NOTHING_FOUND: Verdict = { ...ROLLED_BACK, nothrow: [] };

/** Whether a finding is looked for. One that is not hides no other. */
export type Counts = (finding: Finding) => boolean;

export function mapVerdict(
  verdict: Verdict,
  map: (findings: readonly Finding[], level: Guarantee) => readonly Finding[],
): Verdict {
  const entries = Object.entries(verdict).map(([level, findings]) => [level, map(findings, level as Guarantee)]);
  return Object.fromEntries(entries) as Verdict;
}

function isQuiet(seen: Observation): boolean {
  const { flaw, sideFlaws, poisoned, held, heldAfterTeardown, leftovers, lateError, changedArgument } = seen;
  const left = held.size + heldAfterTeardown.size + leftovers.length + sideFlaws.length;
  return !flaw && !poisoned && !seen.listenedSignal && !lateError && !changedArgument && left === 0;
}

function waitsLonger({ timings }: Observation, clean: Observation): boolean {
  return timings.some((timing, step) => timing!.waited > (clean.timings[step]?.waited ?? 0));
}

/** Whether the verdict is `ROLLED_BACK`, for most trials where it is. It needs no run in which the call succeeds. */
export function isPlainlyRolledBack(description: Description, actual: RunRecord, ifSkipped: RunRecord): boolean {
  const { now, futures } = actual;
  if (now.outcome?.how !== 'threw' || !isQuiet(now) || !futures.every(isQuiet)) return false;
  if (futures.some((future, index) => waitsLonger(future, ifSkipped.futures[index]!))) return false;
  if (strangeAnswers(actual, [ifSkipped]).length > 0) return false;
  const sameState = stateComparison(description.observe !== undefined);
  return (
    sameState(ifSkipped.now.state, now.state) &&
    sameElements(ifSkipped.now.elements, now.elements) &&
    firstDivergence(ifSkipped, actual, sameState, '') === undefined
  );
}

export function judge(description: Description, evidence: Evidence, counts: Counts): Verdict {
  const states = mapVerdict(judgeStates(description, evidence, counts), (findings) => findings.filter(counts));
  const sideFlaws = observationsOf(evidence.actual)
    .flatMap((seen) => seen.sideFlaws)
    .filter(counts);
  const uncaught = sideFlaws.find(({ kind }) => kind === 'uncaught');
  const tolerated = sideFlaws.filter(({ kind }) => kind !== 'uncaught');
  const falsy = unclearInvariants(evidence).filter(counts);
  const delayed = delayedDamage(evidence).filter(counts).slice(0, 1);
  const [argument, ruledOut] = [changedArgument(evidence), allRuledOut(evidence)];
  return mapVerdict(states, (ofStates, level) => {
    // A call whose fault went uncaught falls short of a clean one as a matter of course. Damage is news.
    const damage = level === 'poison' && evidence.whilePoisoned ? ofStates : states.basic;
    const findings = uncaught ? [uncaught, ...knownAs(damage, [uncaught])] : ofStates;
    const invariant = found(falsy.find(({ gap }) => !gap) ?? falsy[0]);
    const all = [...findings, ...tolerated, ...knownAs(invariant, findings)];
    // The rest mostly has the same cause as any other violation, by whose kind a baseline knows the trial.
    if (all.some(({ gap }) => !gap)) return oneOfEachKind(all.filter(({ gap }) => !gap));
    return delayed.length > 0
      ? delayed
      : [...all, ...found((comparesStates(level) || !argument?.gap) && argument, ruledOut).filter(counts)];
  });
}

/** What the `pair` that nobody asked for reports: little else can be asked of code whose clean-up fails. */
export function judgeLimited({ now }: RunRecord, counts: Counts): Verdict {
  const finding = found(now.flaw, ...now.sideFlaws).find(
    (each) => ['hang', 'uncaught'].includes(each.kind) && counts(each),
  );
  return finding ? breaksAll(finding) : NOTHING_FOUND;
}

function knownAs(findings: readonly Finding[], others: readonly Finding[]): readonly Finding[] {
  if (others.length === 0) return findings;
  return findings.map((finding) => ({ ...finding, knownAs: others.map(({ kind }) => kind) }));
}

function oneOfEachKind(findings: Finding[]): Finding[] {
  return findings.filter(({ kind }, index) => findings.findIndex((other) => other.kind === kind) === index);
}

function changedArgument({ actual, step }: Evidence): Finding | undefined {
  const { changedArgument: comparison } = actual.now;
  if (comparison === undefined) return undefined;
  const message = `${comparison.of} is left as ${renderBriefly(comparison.actual)}, and was ${renderBriefly(comparison.expected)}`;
  return {
    kind: 'changed',
    message,
    later: [],
    comparison,
    ...(!step.operation.keepsArguments && { gap: 'changed-argument' }),
  };
}

function judgeStates(description: Description, evidence: Evidence, counts: Counts): Verdict {
  const { actual, ifSkipped, injection, step, excused } = evidence;
  const sameState = stateComparison(description.observe !== undefined);
  const threw = actual.now.outcome?.how === 'threw';
  const verdict = (damage: Finding | undefined, notStrong?: Finding, notAtomic?: Finding): Verdict => ({
    strong: found(damage, notStrong),
    atomic: found(damage, notAtomic),
    basic: found(damage),
    nothrow: found(damage, threw && ESCAPED),
    poison: found(damage, notStrong)
      .filter(counts)
      .slice(0, 1)
      .map((finding) => asPoisonRule(finding, 'it is not poisoned, yet')),
  });

  if (evidence.whilePoisoned) {
    if (!injection && !threw) return breaksAll(POISONED_FOR_NOTHING);
    return { ...verdict(LEFT_POISONED), poison: found(brokenWhilePoisoned(evidence, sameState)) };
  }
  const immediate = damageNow(evidence, actual).find(counts);
  if (immediate || actual.now.flaw) return verdict(immediate);

  const allLater = damageLater(evidence, actual);
  const later = allLater.find(counts);
  // Later damage makes later steps differ as a matter of course, but a state that is wrong at once is news of its own.
  const news = (finding: Finding | undefined): Finding | undefined =>
    allLater.length > 0 && finding?.later.length !== 0 ? undefined : finding;
  if (!threw && !actual.now.returnedFault) {
    const difference = news(shortfall(evidence, sameState));
    return verdict(later, difference, difference);
  }
  if (!threw && givesCleanResult(evidence) && isLikeCompleted(evidence, sameState)) return verdict(later);
  // Releases that took a returned error for a success called this `swallowed`.
  const known = (finding: Finding | undefined): Finding | undefined =>
    finding && !threw ? { ...finding, knownAs: ['swallowed'] } : finding;
  const difference = known(unlikeSkipped(evidence, sameState));
  const leak = later || difference ? undefined : leakOnRetry(actual, ifSkipped, step, excused);
  if (leak) return isLikeCompleted(evidence, sameState) ? verdict(undefined, leak) : verdict(leak);
  return verdict(later, news(difference), difference && news(known(unlikeEither(evidence, sameState))));
}
