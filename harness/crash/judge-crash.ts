import type { Description } from '../describe/description.js';
import { found, type LaterThrow, laterThrowIn } from '../judge/damage.js';
import type { Finding, KnownThrows, Observation } from '../judge/evidence.js';
import type { Counts, Verdict } from '../judge/judge.js';
import { divergence } from '../judge/likeness.js';
import { isKnownThrow, templateOf } from '../judge/throws.js';
import { sameValue } from '../state/compare.js';
import { renderBriefly } from '../state/render.js';
import type { Crash } from './crashes.js';

/** A subject that was restarted on a crashed disk. Nothing more is read once there is a flaw. */
export interface Readings {
  readonly now: Observation;
  /** After the later steps. It is `now` where there are none. */
  readonly used: Observation;
  /** After those, and another restart with nothing lost. */
  readonly again: Observation | undefined;
}

/** A run with no crash, of as many of the steps as give the state that was found, and then of the later steps. */
export interface Match {
  readonly used: Observation;
  /** The same with a restart before the later steps, where those return something else than in `used`. */
  readonly restarted: Observation | undefined;
}

export interface CrashEvidence extends Readings {
  readonly crash: Crash;
  /** With no crash, the state once the step is over. */
  readonly after: Observation;
  readonly matches: readonly Match[];
  readonly knownThrows: KnownThrows;
  /** The invariants that gave a falsy value, and `true` in every clean run. */
  readonly falsy: readonly Finding[];
}

const NO_CRASH = 'with no crash';
const LEFT_POISONED: Finding = { kind: 'broken', message: 'it is poisoned after the restart', later: [] };

function stepsTaken({ laterSteps, later }: Observation): Finding['later'] {
  return laterSteps.slice(0, later.length);
}

/** A later step's throw that no run without the crash has. */
function strangeThrow(used: Observation, matches: readonly Match[]): LaterThrow | undefined {
  const thrown = laterThrowIn(used);
  const isAlike = ({ used: { laterError } }: Match): boolean =>
    laterError !== undefined && templateOf(laterError) === templateOf(thrown!.text);
  return thrown && !matches.some(isAlike) ? thrown : undefined;
}

/** Where the results of the later steps part, whatever state they lead to. */
export function otherResult(expected: Observation, used: Observation): Finding | undefined {
  return divergence(expected, used, () => true, NO_CRASH);
}

/** What is wrong at one reading, whatever other runs do. */
function flawsOf(seen: Observation, after: Observation): Finding[] {
  const message = `a timer throws ${seen.lateError}`;
  const isLate = seen.lateError !== undefined && after.lateError === undefined;
  return found(...seen.sideFlaws, seen.flaw, isLate && { kind: 'uncaught', message, later: stepsTaken(seen) });
}

function damageIn({ now, used, again, after, matches, knownThrows, falsy }: CrashEvidence): Finding[] {
  const strange = strangeThrow(used, matches);
  const outcome = used.later.at(-1);
  const later = stepsTaken(used);
  return found(
    ...flawsOf(now, after),
    ...(used === now ? [] : flawsOf(used, after)),
    strange &&
      !isKnownThrow(knownThrows, strange.step.operation.name, strange.text) && {
        kind: 'broken',
        message: `a later ${strange.step.text} throws ${strange.text}`,
        error: outcome?.how === 'threw' ? outcome.error : undefined,
        later,
      },
    ...(again ? flawsOf(again, after) : []).map((flaw) => ({
      ...flaw,
      message: `at the second restart, ${flaw.message}`,
      later,
    })),
    ...falsy,
  );
}

function wrongState({ crash: { fewestSteps, recording }, now, after }: CrashEvidence): Finding {
  const before = recording.ends.length - 2;
  const wrong =
    fewestSteps > before
      ? 'not the state after the step, though its call had returned'
      : fewestSteps === before
        ? 'neither the state before the step nor that after it'
        : `not the state after any ${fewestSteps === 0 ? 'prefix of the steps' : `step from step ${fewestSteps} on`}`;
  return {
    kind: 'changed',
    message: `restart finds ${renderBriefly(now.state)}, which is ${wrong}`,
    later: [],
    ...(after.hasState && { comparison: { of: 'the state after the step', expected: after.state, actual: now.state } }),
  };
}

function unlike({ used: expected, restarted }: Match, { used, again }: Readings): Finding | undefined {
  const otherState = (seen: Observation | undefined, when: string): Finding | undefined =>
    seen?.hasState && expected.hasState && !sameValue(expected.state, seen.state)
      ? {
          kind: 'diverged',
          message: `the state after ${when} is not what it is ${NO_CRASH}`,
          later: stepsTaken(used),
          comparison: { of: `the state after ${when}`, expected: expected.state, actual: seen.state },
        }
      : undefined;
  // A result may rightly tell of what only memory holds, such as a hit in a cache.
  const result = restarted && otherResult(restarted, used) && otherResult(expected, used);
  return result ?? otherState(used, 'the later steps') ?? otherState(again, 'a second restart');
}

export function judgeCrash({ observe }: Description, evidence: CrashEvidence, counts: Counts): Verdict {
  const { now, matches } = evidence;
  const allDamage = damageIn(evidence);
  const counted = allDamage.filter(counts);
  const damage = counted.find(({ gap }) => !gap) ?? counted[0];
  if (now.poisoned) {
    const basic = found(damage ?? (counts(LEFT_POISONED) && LEFT_POISONED));
    return { strong: basic, atomic: basic, basic, nothrow: basic, poison: found(damage) };
  }
  let difference: Finding | undefined;
  if (observe && now.hasState && !now.flaw) {
    const differences = matches.map((match) => unlike(match, evidence));
    // Damage makes later steps differ as a matter of course.
    const isNews = allDamage.every(({ gap }) => gap) && differences.every(Boolean);
    difference = matches.length === 0 ? wrongState(evidence) : isNews ? differences[0] : undefined;
  }
  const [basic, strong] = [found(damage), found(damage, difference).filter(counts)];
  return { strong, atomic: strong, basic, nothrow: basic, poison: strong };
}
