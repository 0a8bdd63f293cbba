import { damageLater, damageNow, leakNow } from './damage.js';
import { type Evidence, type Finding, type Observation, observationsOf } from './evidence.js';
import type { SameState } from './likeness.js';

// These would be wrong whether or not the subject is poisoned, and keep their own names.
const OWN_KINDS = new Set(['hang', 'uncaught', 'leak']);

export function asPoisonRule(finding: Finding, lead: string): Finding {
  return OWN_KINDS.has(finding.kind) ? finding : { ...finding, kind: 'poison', message: `${lead} ${finding.message}` };
}

function badRefusal(poisoned: Observation, refusal: Observation, sameState: SameState): Finding | undefined {
  const { sideFlaws, flaw = sideFlaws[0], later, laterSteps, state } = refusal;
  if (flaw) return asPoisonRule(flaw, 'while it is poisoned,');
  const broken = (how: string): Finding => ({
    kind: 'poison',
    message: `${laterSteps[0]!.text} ${how}`,
    later: laterSteps,
  });
  if (later[0]!.how === 'returned') return broken('is served while the subject is poisoned; it must throw');
  if (!refusal.poisoned) return broken('refuses, but leaves the subject unpoisoned');
  if (sameState(poisoned.state, state)) return undefined;
  const comparison = { of: 'the state after the refusal', expected: poisoned.state, actual: state };
  return { ...broken('refuses while the subject is poisoned, but changes it'), comparison };
}

/** How a subject that its failure left poisoned breaks the rules of `poison`. */
export function brokenWhilePoisoned(evidence: Evidence, sameState: SameState): Finding | undefined {
  const { now } = evidence.actual;
  const { refusals, recovered } = evidence.whilePoisoned!;
  for (const refusal of refusals) {
    const found = badRefusal(now, refusal, sameState);
    if (found) return found;
  }
  // With a way to recover, that may be where resources are given back.
  if (!recovered) return leakNow(evidence, now);
  if (recovered.now.poisoned) return { kind: 'poison', message: 'it is still poisoned after recover', later: [] };
  const sideFlaws = observationsOf(recovered).flatMap((seen) => seen.sideFlaws);
  const [damage] = [...damageNow(evidence, recovered), ...damageLater(evidence, recovered), ...sideFlaws];
  if (damage === undefined || damage.about === 'recover') return damage && asPoisonRule(damage, 'when it is poisoned,');
  const kind = OWN_KINDS.has(damage.kind) ? damage.kind : 'poison';
  return { ...damage, kind, message: `after recover, ${damage.message}` };
}
