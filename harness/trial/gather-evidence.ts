import { isDeepStrictEqual } from 'node:util';
import { job, type Plan, type Task } from '../base/task.js';
import type { Point } from '../faults/injector.js';
import { type Held, NONE_HELD } from '../faults/ledger.js';
import type { LineUp } from '../judge/alignment.js';
import type { Evidence, Leftover, Observation } from '../judge/evidence.js';
import { tour } from '../scenario/scenario.js';
import { disagreement } from './clean-record.js';
import { type FailedRun, runFailing } from './failed-run.js';
import { record } from './record.js';
import { type Attempt } from './trial-step.js';

/** Makes the other runs that a failed one is to be compared with, and learns what it takes to judge it. */
export function* gatherEvidence(attempt: Attempt, run: FailedRun): Plan<Evidence> {
  const { session } = attempt.at;
  const evidence = yield* job(() => gatherRuns(attempt, run));
  yield* session.cleanRuns.prepareFor(session, run.actual);
  const recovered = evidence.whilePoisoned?.recovered;
  if (recovered) yield* session.cleanRuns.prepareFor(session, recovered);
  return evidence;
}

function* gatherRuns(attempt: Attempt, { actual, ifSkipped }: FailedRun): Task<Evidence> {
  const { at, injection, failing } = attempt;
  const { hangs, cleanRuns } = at.session;
  const whilePoisoned = actual.now.poisoned && !actual.now.flaw ? yield* poisonedEvidence(attempt) : undefined;
  const ifCompleted = yield* at.ifCompleted();
  return {
    step: at.clean.step,
    injection,
    actual,
    ifSkipped,
    ifCompleted,
    excused: excusedBy(actual.now.failedSites, failing),
    knownThrows: cleanRuns.throws,
    usualAnswers: cleanRuns.answers,
    leaked: ifCompleted && !actual.now.flaw ? yield* leakedBy(attempt, actual.now, ifCompleted.now) : undefined,
    longestWait: hangs.forPromise('something open'),
    ...(whilePoisoned && { whilePoisoned }),
  };
}

/**
 * For a failed call that took another time than a clean one does. The quicker of the two is paused: after the call, so
 * that both start together, or before it, so that both end together.
 */
export function* alignedEvidence(
  attempt: Attempt,
  evidence: Evidence,
  { together, skipped }: LineUp,
): Task<Evidence | undefined> {
  const [failed, clean] = [evidence.actual.now, evidence.ifCompleted!.now];
  const lead = together === 'start' ? 0 : failed.settledAfter - clean.settledAfter;
  const [failedBefore, cleanBefore] = [Math.max(0, -lead), Math.max(0, lead)];
  const total = Math.max(failedBefore + failed.took, cleanBefore + clean.took);
  const ifCompleted = yield* attempt.at.ifCompleted({ before: cleanBefore, total, skipped });
  const run =
    total === failed.took ? evidence : yield* runFailing(attempt, { alignment: { before: failedBefore, total } });
  const isAlike =
    run.actual.now.outcome?.how === failed.outcome?.how &&
    run.actual.now.failedSites?.length === failed.failedSites?.length;
  return ifCompleted && isAlike ? { ...evidence, ...run, ifCompleted } : undefined;
}

/** A timer has work to do if it makes a difference whether it is run or cleared. */
function* leakedBy({ at, injection }: Attempt, failed: Observation, clean: Observation): Task<Leftover | undefined> {
  const { session } = at;
  const request = { prefix: at.clean.prefix, step: at.clean.step, risk: 'high', injection, later: [] } as const;
  for (const [index, leftover] of failed.leftovers.entries()) {
    if (clean.leftovers.some(({ what }) => what === leftover.what)) continue;
    if (!leftover.isTimer) return leftover;
    // The call that stalled is still pending, and this may be its deadline.
    if (injection?.failure === 'stall') continue;
    const run = yield* record(session, { ...request, leftover: { index, runs: true } });
    const cleared = yield* record(session, { ...request, leftover: { index, runs: false } });
    const harm = cleared.flaw ? undefined : run.flaw?.message;
    if (harm) return { ...leftover, harm };
    const isSame = !disagreement(session.description, cleared, run) && isDeepStrictEqual(cleared.held, run.held);
    if (run.leftoverPoints === 0 && (isSame || run.sideFlaws.length > cleared.sideFlaws.length)) return leftover;
    if (leftover.what.startsWith('an interval')) session.simulation.seen.add('interval at work');
  }
  return undefined;
}

function* poisonedEvidence(attempt: Attempt): Task<Evidence['whilePoisoned']> {
  const { at, injection } = attempt;
  const { operations, poison } = at.session.description;
  const { prefix, step } = at.clean;
  const candidates = [...at.futures.flat(), ...step.parts, ...tour(operations, step.random, 1).steps];
  const refusals: Observation[] = [];
  for (const operation of operations.filter(({ whilePoisoned }) => !whilePoisoned)) {
    const later = [candidates.find((candidate) => candidate.operation === operation)!];
    refusals.push(yield* record(at.session, { prefix, step, risk: 'high', injection, between: 'refusal', later }));
  }
  return { refusals, recovered: poison!.recover && (yield* runFailing(attempt, { between: 'recover' })).actual };
}

/** The resources that the failed calls would have released. */
function excusedBy(failedSites: readonly string[] | undefined, failing: readonly Point[]): Held {
  if (failedSites === undefined || !failing.some(({ releases }) => releases)) return NONE_HELD;
  const excused = new Map<string, number>();
  for (const site of failedSites) {
    const releases = failing.find((point) => point.site === site && point.releases)?.releases ?? [];
    for (const resource of releases) excused.set(resource, (excused.get(resource) ?? 0) + 1);
  }
  return excused;
}
