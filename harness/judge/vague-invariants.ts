import {
  type Evidence,
  type Finding,
  Observation,
  observationsOf,
  type RunRecord,
  type VagueAnswer,
} from './evidence.js';

/** The invariants that gave a falsy value in one run, and nothing but `true` in some clean ones. */
export function turnedFalsy(actual: RunRecord, clean: (RunRecord | undefined)[]): [VagueAnswer, Observation][] {
  if (actual.now.vagueAnswers.length === 0 && actual.futures.every(({ vagueAnswers }) => vagueAnswers.length === 0))
    return [];
  const usual = clean.flatMap((run) => (run ? observationsOf(run) : [])).flatMap(({ vagueAnswers }) => vagueAnswers);
  return observationsOf(actual).flatMap((seen) =>
    seen.vagueAnswers
      .filter(({ invariant, falsy }) => falsy !== undefined && !usual.some((other) => other.invariant === invariant))
      .map((answer): [VagueAnswer, Observation] => [answer, seen]),
  );
}

/** `undefined` is only a gap, since an invariant that asserts may give it on a path that no clean run took. */
export function falsyInvariants({ actual, ifSkipped, ifCompleted, vagueInvariants }: Evidence): Finding[] {
  return turnedFalsy(actual, [ifSkipped, ifCompleted])
    .filter(([{ invariant }]) => !vagueInvariants.has(invariant))
    .map(([{ invariant, falsy }, { later, laterSteps }]) => ({
      kind: 'invariant',
      message: `${invariant} gives ${falsy}, and true in every clean run`,
      later: laterSteps.slice(0, later.length),
      ...(falsy === 'undefined' && { gap: 'unclear-invariant' }),
    }));
}
