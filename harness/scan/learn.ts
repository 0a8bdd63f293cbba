// What a check says about the draft itself, and not about the code.
import type { Result, Step, Violation } from '../base/result.js';
import { NO_FAULT, OWN_THROW } from '../base/sites.js';
import type { Draft } from '../draft/draft.js';
import { revise, without } from '../draft/revise.js';
import { REFUSED_EXIT_CODE } from '../guard/refusals.js';

/** A better draft, or why there is none. */
export type Lesson = { draft: Draft } | { reason: string };

const REFUSAL = `exit code ${REFUSED_EXIT_CODE}`;
const REFUSED = 'it may write outside the temporary directory, start a process or open a connection';

const namesIn = (steps: Step[]): string[] => steps.map(({ operation }) => operation);

function lessonOf(draft: Draft, steps: Step[], what: string): Lesson {
  const revised = revise(draft, { operations: namesIn(steps), what });
  return revised ? { draft: revised } : { reason: `with no fault, ${what}` };
}

/** Only arguments that the types allow make a method's own throw its own fault, and then not against a guessed rule. */
function isUnfounded(draft: Draft, { site, kind, steps, outcome = '' }: Violation): boolean {
  if (site !== OWN_THROW) return site === NO_FAULT;
  const isGuessed = draft.operations.some(({ name, isGuessed }) => isGuessed && namesIn(steps).includes(name));
  return isGuessed || draft.isCreateGuessed || /^(invariant|lost)$/.test(kind) || /(Type|Range)Error/.test(outcome);
}

/** A call that empties a container and fills it from a list is sound if it stops halfway. */
function isRefill({ kind, message, steps }: Violation): boolean {
  const dropped = /^the element \[?(\S+?),? .*dropped$/.exec(message)?.[1];
  const given = steps.at(-1)!.args.filter(Array.isArray).flat();
  return kind === 'lost' && given.some((item) => JSON.stringify(Array.isArray(item) ? item[0] : item) === dropped);
}

/** Its own limit, if it has one, lies beyond the timers that a check waits for. */
const isRetrying = ({ kind, fault, message }: Violation): boolean =>
  kind === 'hang' && fault?.schedule === 'persistent' && message.includes('timers have fired');

function fromViolation(draft: Draft, violation: Violation, all: Violation[]): Lesson | undefined {
  const isCorrupt = all.some((other) => other.operation === violation.operation && !isRefill(other));
  const { operation, site, message, steps, later } = violation;
  if (message.includes(REFUSAL)) return { draft: without(draft, operation, `after a failure, ${REFUSED}`) };
  if (isRefill(violation) && !isCorrupt)
    return { draft: without(draft, operation, 'it replaces the contents, so half a call looks like a loss') };
  if (isRetrying(violation) && !draft.keepsTrying) {
    const note = `No function keeps failing here, since ${operation} then keeps trying.`;
    return { draft: { ...draft, keepsTrying: true, notes: [...draft.notes, note] } };
  }
  if (!isUnfounded(draft, violation)) return undefined;
  if (site === OWN_THROW)
    return { draft: without(draft, operation, `it throws at made-up arguments, and then ${message}`) };
  const involved = draft.operations.filter(({ name }) => namesIn([...steps, ...later]).includes(name));
  if (involved.some(({ canFail }) => !canFail))
    return lessonOf(draft, [...steps, ...later], `where calls overlap, ${message}`);
  const note = `Calls do not overlap here, since with no fault that gives: ${message}.`;
  return { draft: { ...draft, overlaps: false, notes: [...draft.notes, note] } };
}

function fromError(draft: Draft, { error, operations }: Result): Lesson | undefined {
  if (error === undefined || ['interrupted', 'gaps', 'usage'].includes(error.code)) return undefined;
  const { code, message, steps = [] } = error;
  const what = message
    .replace(/\.?(\n.*)?$/s, '')
    .replace(/^Target ".*?" fails with no fault injected: /, '')
    .replace(/^Target ".*?"/, 'it');
  if (message.includes(REFUSAL))
    return steps.length > 0 ? { draft: without(draft, steps.at(-1)!.operation, REFUSED) } : { reason: REFUSED };
  if (draft.reveal) return { draft: { ...draft, reveal: undefined } };
  if (code === 'always-throws') {
    const [name, { alwaysThrew }] = Object.entries(operations).find(([, each]) => each.alwaysThrew !== undefined)!;
    return { draft: without(draft, name, `with made-up arguments, it always throws ${alwaysThrew}`) };
  }
  const ignore = /agree with \.ignore\((.*)\)\./.exec(message)?.[1]?.replaceAll('"', "'");
  if (ignore && draft.ignore === undefined) return { draft: { ...draft, ignore } };
  const unsteady = draft.operations.find(({ name }) => code === 'nondeterministic' && message.includes(` ${name}(`));
  if (unsteady) return { draft: without(draft, unsteady.name, 'it does not do the same each time') };
  return steps.length > 0 ? lessonOf(draft, steps, what) : { reason: what };
}

/** Nothing if the result stands. */
export function learn(draft: Draft, result: Result): Lesson | undefined {
  const lessons = result.violations.flatMap((violation) => fromViolation(draft, violation, result.violations) ?? []);
  const lesson = lessons[0] ?? fromError(draft, result);
  const isEmpty = lesson && 'draft' in lesson && lesson.draft.operations.length === 0;
  return isEmpty ? { reason: lesson.draft.skipped.at(-1)!.reason } : lesson;
}
