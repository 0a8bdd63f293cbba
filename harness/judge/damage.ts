import type { PlannedStep } from '../scenario/step.js';
import { lostElement } from './elements.js';
import type { Evidence, Finding, Observation, RunRecord } from './evidence.js';
import { leakIn } from './leaks.js';
import { isKnownThrow, templateOf } from './throws.js';

function cleanRuns({ ifSkipped, ifCompleted }: Evidence, pick: (run: RunRecord) => Observation): Observation[] {
  return ifCompleted ? [pick(ifSkipped), pick(ifCompleted)] : [pick(ifSkipped)];
}

export function leakNow(evidence: Evidence, now: Observation): Finding | undefined {
  return leakIn(
    now,
    cleanRuns(evidence, (run) => run.now),
    evidence.excused,
  );
}

export function found(...findings: (Finding | false | undefined)[]): Finding[] {
  return findings.filter((finding): finding is Finding => Boolean(finding));
}

/** How `basic` is broken at once, the gravest way first. */
export function damageNow(evidence: Evidence, { now }: RunRecord): Finding[] {
  const { step, ifSkipped, ifCompleted } = evidence;
  if (now.flaw) return [now.flaw];
  return found(
    now.elements && lostElement(step, ifSkipped.now.elements ?? [], ifCompleted?.now.elements, now.elements),
    leakNow(evidence, now),
  );
}

export interface LaterThrow {
  readonly step: PlannedStep;
  readonly text: string;
}

export function laterThrowIn({ laterError: text, later, laterSteps }: Observation): LaterThrow | undefined {
  return text === undefined ? undefined : { step: laterSteps[later.length - 1]!, text };
}

function unknownThrow(evidence: Evidence, future: Observation, index: number): Finding | undefined {
  const thrown = laterThrowIn(future);
  if (!thrown || isKnownThrow(evidence.knownThrows, thrown.step.operation.name, thrown.text)) return undefined;
  const isAlike = ({ laterError }: Observation): boolean =>
    laterError !== undefined && templateOf(laterError) === templateOf(thrown.text);
  if (cleanRuns(evidence, ({ futures }) => futures[index]!).some(isAlike)) return undefined;
  const outcome = future.later.at(-1)!;
  return {
    kind: 'broken',
    error: outcome.how === 'threw' ? outcome.error : undefined,
    message: `a later ${thrown.step.text} throws ${thrown.text}`,
    later: future.laterSteps.slice(0, future.later.length),
  };
}

/** How `basic` is broken by what later steps meet. */
export function damageLater(evidence: Evidence, { futures }: RunRecord): Finding[] {
  return futures.flatMap((future, index) => {
    if (future.flaw) return future.flaw;
    const clean = cleanRuns(evidence, (run) => run.futures[index]!);
    const later = future.laterSteps.slice(0, future.later.length);
    const isPoisoned = future.poisoned && !clean.some(({ poisoned }) => poisoned);
    // Runs that took other steps may rightly hold other resources.
    const isComparable = clean.some((other) => other.later.every(({ how }, step) => how === future.later[step]?.how));
    return found(
      unknownThrow(evidence, future, index),
      isPoisoned && { kind: 'broken', message: 'later steps poison it, though none of them fails', later },
      isComparable && leakIn(future, clean, evidence.excused),
    );
  });
}

/** Later steps cannot show that a subject is stuck if their `when` keeps them all from running. */
export function allRuledOut(evidence: Evidence): Finding | undefined {
  const { actual, step } = evidence;
  const runs = ({ later }: Observation): boolean => later.some(({ how }) => how !== 'skipped');
  const [future] = actual.futures;
  if (!future || actual.futures.some(runs) || !cleanRuns(evidence, ({ futures }) => futures[0]!).every(runs))
    return undefined;
  if (!evidence.ifCompleted || !future.laterSteps.some(({ operation }) => operation === step.operation))
    return undefined;
  return { kind: 'broken', gap: 'ruled-out', message: '"when" rules out the later steps', later: future.laterSteps };
}
