import type { Replay, Violation } from '../base/result.js';
import { done, type Plan } from '../base/task.js';
import type { Description } from '../describe/description.js';
import type { Finding } from '../judge/evidence.js';
import type { Witnessed } from '../results/gaps.js';
import { Stopped } from '../run/driver.js';
import { Inconsistency } from '../run/inconsistency.js';
import type { Scenario } from '../scenario/step.js';
import { restoreScenario, storeScenario } from '../scenario/stored-steps.js';
import { framesOf } from '../source/stack.js';
import type { Trial } from '../trial/trial.js';
import { type Session } from '../trial/trial-step.js';
import { describeViolation } from './describe-violation.js';
import { finalReplay } from './final-replay.js';
import { provoke, type Recognizer, scenarioOf, type Witness } from './provoke.js';
import { Shrinker } from './shrinker.js';

export const CUT_SHORT = 'Shrinking was cut short, so there may be a shorter witness.';
const BY_SEED =
  'An argument cannot be stored, so the replay generates it from its seed. That works only while its arbitrary, ' +
  'and fast-check, stay as they are.';
// What building a subject and reading it cost, counted in steps.
const OVERHEAD = 5;

const ONLY_BY_THROW =
  'With these steps it takes a throw, and an async function can only reject. If callers pass no other kind, wrap it ' +
  "with { as: 'rejection' }.";

function sameFinding({ kind, gap }: Witnessed, { findings }: Trial): Finding | undefined {
  return findings.find((finding) => finding.kind === kind && finding.gap === gap);
}

export function recognizerOf(violation: Violation): Recognizer {
  return (trial) => done(sameFinding(violation, trial));
}

/** Runs a shrinker until it is done, has replayed `budget` steps, or is stopped. False unless it was done. */
export function* shrinkWithin(
  budget: number,
  start: Scenario,
  attempt: (scenario: Scenario, spend: () => void) => Plan<Scenario | undefined>,
  isOver: () => boolean = () => false,
): Plan<{ scenario: Scenario; isDone: boolean }> {
  let left = budget;
  const shrinker = new Shrinker(
    start,
    (scenario) => {
      const spend = (): void => void (left -= scenario.steps.length + OVERHEAD);
      spend();
      return attempt(scenario, spend);
    },
    () => left <= 0 || isOver(),
  );
  try {
    yield* shrinker.run();
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    left = 0;
  }
  return { scenario: shrinker.best, isDone: left > 0 };
}

/** The smallest steps that still show the same operation failing at the same site with the same kind of harm. */
export function shrinkViolation(
  session: Session,
  violation: Violation,
  budget: number,
  recognize: Recognizer,
): Plan<{ scenario: Scenario; isDone: boolean }> {
  const start = restoreScenario(session.description, violation.replay);
  return shrinkWithin(budget, start, function* (scenario, spend) {
    try {
      const witness = yield* provoke(session, scenario, violation, (trial) => {
        spend();
        return recognize(trial);
      });
      return witness && scenarioOf(witness);
    } catch (error) {
      // Steps that the search never tried may be unsound in ways of their own.
      if (error instanceof Inconsistency) return undefined;
      throw error;
    }
  });
}

function* describeWitness(violation: Violation, witness: Witness, replay: Replay): Plan<Violation | undefined> {
  const { trial, isAutomatic, ...cause } = yield* finalReplay(witness);
  const finding = trial && sameFinding(violation, trial);
  if (finding === undefined) return undefined;
  const { knownAs: _here, ...described } = describeViolation(trial!, finding, violation.found);
  const { limited: _stored, ...steps } = replay;
  const { schedule, limited } = described.replay;
  return {
    ...described,
    ...cause,
    replay: { ...steps, schedule, ...(limited && { limited }), ...(isAutomatic && { instrumented: true }) },
    notes: [
      ...placeNotes(finding),
      ...(throwsFromAsync(witness) ? [ONLY_BY_THROW] : []),
      ...cause.notes,
      ...seedNotes(replay),
    ],
    // The search has seen whether it also comes alone.
    ...(violation.knownAs && { knownAs: violation.knownAs }),
  };
}

function throwsFromAsync({ trial: { injection, failing } }: Witness): boolean {
  return [injection, injection?.second].some(
    (aim) => aim?.failure === 'throw' && failing.some(({ site, nature }) => site === aim.site && nature === 'async'),
  );
}

function placeNotes({ kind, error, stack }: Finding): string[] {
  const [frame] = framesOf(String(kind === 'broken' ? (error as Partial<Error> | null | undefined)?.stack : stack));
  const what = kind === 'broken' ? 'That error is thrown' : 'It is started';
  return frame ? [`${what} at ${frame.file}:${frame.line}${frame.function ? `, in ${frame.function}` : ''}.`] : [];
}

export function storedByValue(description: Description, violation: Violation): Violation {
  const replay = storeScenario(restoreScenario(description, violation.replay), violation.replay, 'value');
  return { ...violation, replay, notes: [...violation.notes, ...seedNotes(replay)] };
}

function seedNotes({ steps, later }: Replay): string[] {
  return [...steps, ...later].some(({ args }) => args.some((argument) => 'seed' in argument)) ? [BY_SEED] : [];
}

/** Confirms a witness on fresh subjects, from the very data that the report will hold. */
export function* confirm(session: Session, violation: Violation, scenario: Scenario): Plan<Violation | undefined> {
  // An argument whose identity matters cannot be stored by value.
  for (const by of ['value', 'recipe'] as const) {
    const replay = storeScenario(scenario, violation.replay, by);
    const restored = restoreScenario(session.description, replay);
    let witness = yield* provoke(session, restored, violation, recognizerOf(violation));
    if (witness && throwsFromAsync(witness)) {
      const byRejection: Recognizer = (trial) => {
        const finding = sameFinding(violation, trial);
        return done(finding && !throwsFromAsync({ trial, finding }) ? finding : undefined);
      };
      witness = (yield* provoke(session, restored, violation, byRejection)) ?? witness;
    }
    const confirmed = witness && (yield* describeWitness(violation, witness, replay));
    if (confirmed) return confirmed;
  }
  return undefined;
}
