import { letTimePass } from '../base/real-time.js';
import type { Difference, FailedCall, Violation, Write } from '../base/result.js';
import { job, type Plan, type Task } from '../base/task.js';
import { isCrash } from '../crash/crashes.js';
import { ambient } from '../faults/ambient.js';
import { Inconsistency } from '../run/inconsistency.js';
import { stepsOf } from '../run/run-request.js';
import type { Subject } from '../run/subject.js';
import { currentStack, framesOf } from '../source/stack.js';
import { sameValue } from '../state/compare.js';
import { differences } from '../state/differences.js';
import { disagreement } from '../trial/clean-record.js';
import { tryCrash } from '../trial/crash-trial.js';
import { runAttempt } from '../trial/failed-run.js';
import { anonymizerOf, viewIfSmall } from '../trial/probes.js';
import { judgeAttempt, type Trial } from '../trial/trial.js';
import { TrialStep } from '../trial/trial-step.js';
import { damageOf } from './damage.js';
import { logFaults } from './fault-log.js';
import type { Witness } from './provoke.js';

const CHANGES_SHOWN = 3;
const LINES_SHOWN = 20;

/** A difference that clean runs have among themselves would be a false alarm. */
function* refuseIfUnsteady(first: TrialStep, second: TrialStep): Task<void> {
  const { description } = first.session;
  letTimePass();
  const pairs = [
    [yield* first.ifSkipped(), yield* second.ifSkipped()],
    [yield* first.ifCompleted(), yield* second.ifCompleted()],
  ];
  for (const [a, b] of pairs) {
    for (const [index, seen] of (a ? [a.now, ...a.futures] : []).entries()) {
      const difference = disagreement(description, seen, [b!.now, ...b!.futures][index]!);
      const { prefix, step } = first.clean;
      const steps = [...stepsOf(prefix), ...step.parts, ...seen.laterSteps];
      if (difference)
        throw Inconsistency.between(description.name, difference, { random: prefix.random, steps, later: [] });
    }
  }
}

function insideNote(changes: Difference[]): string {
  const shown = changes
    .slice(0, CHANGES_SHOWN)
    .map(({ path, expected, actual }) => `${path} from ${expected} to ${actual}`);
  return `The observer does not show it, but the failed call changed the subject: ${shown.join('; ')}${changes.length > CHANGES_SHOWN ? '; and more' : ''}.`;
}

/** Runs a witness once more, with the full time limits, and takes what is too slow to take in a search. */
export function* finalReplay({
  trial,
}: Witness): Plan<
  { trial: Trial | undefined; isAutomatic: boolean } & Pick<
    Violation,
    'stack' | 'failures' | 'writes' | 'damage' | 'logged' | 'notes'
  >
> {
  const at = trial.at.afresh();
  const { session } = at;
  yield* job(() => refuseIfUnsteady(trial.at, at));
  if (isCrash(trial.injection)) {
    const again = yield* tryCrash({ at, injection: trial.injection, failing: [] }, at.futures[0] ?? []);
    return { trial: again, isAutomatic: false, stack: [], notes: [] };
  }
  session.followed.clear();
  let stack: unknown;
  let failures: FailedCall[] = [];
  let writes: Write[] | undefined;
  let isAutomatic = false;
  let inside: Difference[] = [];
  let logged = '';
  const watch = (subject: Subject): (() => void) => {
    failures = logFaults(subject, () => {
      stack = currentStack();
      isAutomatic = ambient.instrumentation !== undefined && subject.injector.lastAmbientSite === trial.injection!.site;
    });
    const before = session.description.observe && viewIfSmall(subject);
    const stop = ambient.instrumentation?.recordWrites();
    return () => {
      writes = stop?.();
      logged = anonymizerOf(subject)?.(subject.environment.logged) ?? subject.environment.logged;
      if (before) inside = differences(before, viewIfSmall(subject) ?? before);
    };
  };
  const attempt = { at, injection: trial.injection, failing: trial.failing };
  const run = yield* job(() => runAttempt(attempt, watch));
  const again = run && (yield* judgeAttempt(attempt, run));
  const outcome = again?.actual.now.outcome;
  if (!trial.injection && outcome?.how === 'threw') stack = (outcome.error as Partial<Error> | undefined)?.stack;
  const now = again?.actual.now;
  const isUnseen =
    inside.length > 0 && !now?.overlap && now?.hasState && sameValue(again!.ifSkipped.now.state, now.state);
  return {
    trial: again,
    isAutomatic,
    stack: typeof stack === 'string' ? framesOf(stack) : [],
    ...(failures.length > 0 && { failures }),
    ...(writes && { writes }),
    ...(isUnseen && { damage: damageOf(inside) }),
    ...(logged && { logged: logged.trimEnd().split('\n').slice(-LINES_SHOWN) }),
    notes: isUnseen ? [insideNote(inside)] : [],
  };
}
