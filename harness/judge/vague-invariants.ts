import { type Evidence, type Finding, observationsOf, type RunRecord, type VagueAnswer } from './evidence.js';

// `undefined` is not among them: an invariant that asserts may give it on a path that no clean run took.
const AS_FALSE = new Set(['null', '0', '-0', '0n', '""', 'NaN']);

export function isAmong(answers: readonly VagueAnswer[], { invariant, answer }: VagueAnswer): boolean {
  return answers.some((other) => other.invariant === invariant && other.answer === answer);
}

function answersIn(runs: (RunRecord | undefined)[]): VagueAnswer[] {
  return runs.flatMap((run) => (run ? observationsOf(run) : [])).flatMap(({ vagueAnswers }) => vagueAnswers);
}

/** What invariants gave in one run, and in none of some clean ones. */
export function strangeAnswers(actual: RunRecord, clean: (RunRecord | undefined)[]): VagueAnswer[] {
  if (actual.now.vagueAnswers.length === 0 && actual.futures.every(({ vagueAnswers }) => vagueAnswers.length === 0))
    return [];
  const usual = answersIn(clean);
  return answersIn([actual]).filter((answer) => !isAmong(usual, answer));
}

export function unclearInvariants({
  actual,
  ifSkipped,
  ifCompleted,
  usualAnswers,
}: Pick<Evidence, 'actual' | 'ifSkipped' | 'ifCompleted' | 'usualAnswers'>): Finding[] {
  const usual = [...usualAnswers, ...answersIn([ifSkipped, ifCompleted])];
  return observationsOf(actual).flatMap(({ vagueAnswers, later, laterSteps }) =>
    vagueAnswers
      .filter((each) => !isAmong(usual, each))
      .map(({ invariant, answer }): Finding => {
        const isAlwaysTrue = !usual.some((other) => other.invariant === invariant);
        return {
          kind: 'invariant',
          message: `${invariant} gives ${answer}, ${isAlwaysTrue ? 'and true in every clean run' : 'as it does in no clean run'}`,
          later: laterSteps.slice(0, later.length),
          ...(!(isAlwaysTrue && AS_FALSE.has(answer)) && { gap: 'unclear-invariant' }),
        };
      }),
  );
}
