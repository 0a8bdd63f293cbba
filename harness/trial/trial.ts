import { job, type Plan, type Task } from '../base/task.js';
import type { Point } from '../faults/injector.js';
import { type Held, NONE_HELD } from '../faults/ledger.js';
import { strangeThrows } from '../judge/damage.js';
import type { Evidence, Observation, RunRecord } from '../judge/evidence.js';
import { isPlainlyRolledBack, judge, ROLLED_BACK, type Verdict } from '../judge/judge.js';
import type { RunRequest } from '../run/run-request.js';
import { tour } from '../scenario/scenario.js';
import { record, type Watch } from './record.js';
import { type Attempt, siteOf } from './trial-step.js';

export interface Trial extends Attempt {
  readonly actual: RunRecord;
  readonly verdict: Verdict;
}

/** Fails a step, and records what is left. Gives nothing if the step did not come to the point. */
export function* runAttempt(attempt: Attempt, watch?: Watch): Task<RunRecord | undefined> {
  const { at, injection } = attempt;
  // Before the fault, which may damage a module.
  at.ifSkipped ??= yield* at.runClean(undefined);
  at.session.latest = attempt;
  const actual = yield* runFailing(attempt, undefined, watch);
  return injection && actual.now.failedSites === undefined ? undefined : actual;
}

/** Makes the clean runs that a failed one has to be compared with, and gives them all to the judge. */
export function* judgeAttempt(attempt: Attempt, actual: RunRecord): Plan<Trial> {
  const { session, ifSkipped } = attempt.at;
  if (isPlainlyRolledBack(session.description, actual, ifSkipped!)) return { ...attempt, actual, verdict: ROLLED_BACK };
  const evidence = yield* job(() => gatherEvidence(attempt, actual));
  yield* session.throws.decide(session, strangeThrows(evidence));
  return { ...attempt, actual, verdict: judge(session.description, evidence) };
}

function* gatherEvidence(attempt: Attempt, actual: RunRecord): Task<Evidence> {
  const { at, injection, failing } = attempt;
  const whilePoisoned = actual.now.poisoned && !actual.now.flaw ? yield* poisonedEvidence(attempt) : undefined;
  return {
    step: at.clean.step,
    injection,
    actual,
    ifSkipped: at.ifSkipped!,
    ifCompleted: yield* at.ifCompleted(),
    excused: excusedBy(actual.now.failedSites, failing),
    knownThrows: at.session.throws.known,
    ...(whilePoisoned && { whilePoisoned }),
  };
}

/** A run that is watched is the one to be reported, so it gets the full time to end. */
function* runFailing(attempt: Attempt, between: RunRequest['between'], watch?: Watch): Task<RunRecord> {
  const { at, injection } = attempt;
  const { session } = at;
  const { prefix, step } = at.clean;
  let risk = watch ? 'high' : session.hangs.riskAt(step.operation.name, siteOf(attempt));
  const now = yield* record(session, { prefix, step, risk, injection, between, later: [] }, watch ?? session.watch);
  const futures: Observation[] = [];
  if (now.flaw || now.poisoned || (injection && !now.failedSites)) return { now, futures };
  if (risk === 'high' && !watch && isPlainlyRolledBack(session.description, { now, futures }, at.ifSkipped!))
    risk = 'low';
  for (const later of at.futures) {
    futures.push(yield* record(session, { prefix, step, risk, injection, between, later }, session.watch));
    if (futures.at(-1)!.flaw) break;
  }
  return { now, futures };
}

function* poisonedEvidence(attempt: Attempt): Task<Evidence['whilePoisoned']> {
  const { at, injection } = attempt;
  const { operations, poison } = at.session.description;
  const { prefix, step } = at.clean;
  const candidates = [...at.futures.flat(), step, ...tour(operations, step.random, 1).steps];
  const refusals: Observation[] = [];
  for (const operation of operations.filter(({ whilePoisoned }) => !whilePoisoned)) {
    const later = [candidates.find((candidate) => candidate.operation === operation)!];
    refusals.push(yield* record(at.session, { prefix, step, risk: 'high', injection, between: 'refusal', later }));
  }
  return { refusals, recovered: poison!.recover && (yield* runFailing(attempt, 'recover')) };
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
