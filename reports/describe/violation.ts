import type { Fault, Result, SourceLocation, Violation, ViolationKind } from '../../harness/base/result.js';
import { MOST_FAILED_CALLS } from '../../harness/base/sites.js';
import { crashText } from './crash.js';
import { firstOf, number, printable, printableLines } from './printable.js';
import { type StepLine, stepLines, stepText } from './steps.js';

export interface TraceLine extends StepLine {
  role: 'setup' | 'failed' | 'later';
  note?: string;
}

interface ViolationMessage {
  /** The claim and what became of it; no user's text is in it. */
  verdict: string;
  /** The first line of the message; `details` has the others. */
  reason: string;
  details: string[];
  /** `verdict` and `reason` together. */
  headline: string;
}

export const VERDICTS: Record<ViolationKind, string> = {
  changed: 'is left changed',
  diverged: 'diverges later',
  invariant: 'is corrupt',
  lost: 'loses track of elements',
  broken: 'is broken',
  hang: 'hangs',
  leak: 'leaks',
  swallowed: 'swallows the failure',
  escaped: 'lets the failure escape',
  uncaught: 'leaves the failure uncaught',
  contaminated: 'contaminates other subjects',
  poison: 'breaks a rule of poisoning',
};

const CALLS_SHOWN = 6;
const ARGUMENT_WIDTH = 80;

const FAILURE_VERBS = new Map([
  ['throw', 'threw'],
  ['rejection', 'rejected'],
  ['callback', 'called back with an error'],
  ['throw after its body', 'ran and then threw'],
  ['rejection after its body', 'ran and then rejected'],
  ['callback after its body', 'ran and then called back with an error'],
  ['stall', 'never settled'],
  ['late', 'settled late'],
  ['abort', 'was aborted'],
  ['short write', 'made a short write'],
]);

export function violationTitle(result: Result, violation: Violation): string {
  return `${printable(result.target)} › ${printable(violation.operation)}`;
}

export function violationMessage(violation: Violation): ViolationMessage {
  const [reason = '', ...details] = printableLines(violation.message);
  const verdict = `claims ${violation.claimed}, ${VERDICTS[violation.kind]}`;
  return { verdict, reason, headline: `${verdict}: ${reason}`, details };
}

/** What a baseline knows a violation by, after its target. */
export function identityText(entry: Pick<Violation, 'operation' | 'kind' | 'site'>): string {
  return `${printable(entry.operation)}: ${entry.kind} at ${printable(entry.site)}`;
}

export function trace(violation: Violation): TraceLine[] {
  const { steps, later } = violation;
  const { calls = 1, failed = 0 } = violation.timeline ?? {};
  const note = (index: number): string =>
    index === failed ? (crashText(violation) ?? faultText(violation)) : 'overlaps';
  return [
    ...stepLines(steps.slice(0, -calls)).map((line): TraceLine => ({ ...line, role: 'setup' })),
    ...steps.slice(-calls).map(
      (step, index): TraceLine => ({
        text: stepText(step),
        steps: 1,
        role: index === failed ? 'failed' : 'setup',
        note: note(index),
      }),
    ),
    ...stepLines(later).map(
      (line, index, all): TraceLine => ({
        ...line,
        role: 'later',
        note: index === all.length - 1 ? 'the damage shows here' : undefined,
      }),
    ),
  ];
}

/** Such as `compare threw at call 1 of 2, in Heap.down (heap.ts:61)`. */
function faultText({ site, fault, stack: [origin] }: Violation): string {
  const where = origin ? `, ${placeText(origin)}` : '';
  // The name of an automatic site ends in its function, which the place gives too.
  const suffix = ` in ${origin?.function}`;
  const name = origin?.function && site.endsWith(suffix) ? site.slice(0, -suffix.length) : site;
  if (fault) return `${injectionText(printable(fault.site ?? name), fault)}${where}`;
  return site === '(own throw)' ? `threw by itself${where}` : 'with no fault injected';
}

/** The calls that were failed. A lone one with no arguments says no more than the failed step does. */
export function failedCallLines({ failures = [] }: Violation): string[] {
  if (failures.length === 1 && failures[0]!.args.length === 0) return [];
  const calls = failures.map(
    ({ site, args }) => `${printable(site)}(${args.map((arg) => printable(arg, ARGUMENT_WIDTH)).join(', ')})`,
  );
  if (calls.length >= MOST_FAILED_CALLS) return [...calls.slice(0, CALLS_SHOWN), `… ${calls.length} or more in all`];
  return firstOf(calls, CALLS_SHOWN, 'call', (call) => call);
}

export function loggedLines({ logged = [] }: Violation): string[] {
  return logged.length > 0 ? printableLines(logged.join('\n')) : [];
}

export function placeText(location: SourceLocation): string {
  return `${location.function ? 'in' : 'at'} ${locationText(location)}`;
}

export function locationText(location: SourceLocation): string {
  const place = `${printable(location.file)}:${location.line}`;
  return location.function ? `${printable(location.function)} (${place})` : place;
}

function injectionText(site: string, fault: Fault): string {
  const verb = FAILURE_VERBS.get(fault.failure) ?? `failed with ${printable(fault.failure)}`;
  const first = `${site} ${verb} at ${fault.failure === 'abort' ? 'moment' : 'call'} ${number(fault.call)} of ${number(fault.calls)}`;
  const how = [undefined, 'throw', 'rejection'].includes(fault.secondFailure)
    ? ''
    : ` (${printable(fault.secondFailure!)})`;
  if (fault.schedule === 'persistent') return `${first} and kept failing`;
  if (fault.schedule === 'pair')
    return `${first}, then ${printable(fault.secondSite ?? 'another site')} failed too${how}`;
  return first;
}
