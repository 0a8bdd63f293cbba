import { coverAny } from '../base/sites.js';
import { done, job, type Plan } from '../base/task.js';
import { type Description, tolerancesFor } from '../describe/description.js';
import type { Aim, Injection } from '../faults/injector.js';
import { dependsOnCleanCall, lineUpsFor, withoutMisalignment } from '../judge/alignment.js';
import type { Evidence, Finding } from '../judge/evidence.js';
import {
  type Counts,
  isPlainlyRolledBack,
  judge,
  judgeLimited,
  mapVerdict,
  NOTHING_FOUND,
  ROLLED_BACK,
  type Verdict,
} from '../judge/judge.js';
import { LEVELS } from '../results/grade.js';
import { sitesOf } from '../run/run-request.js';
import type { FailedRun } from './failed-run.js';
import { alignedEvidence, gatherEvidence } from './gather-evidence.js';
import { type Attempt, claimFor } from './trial-step.js';
import { unreachableResource } from './unreachable.js';

export interface Trial extends Attempt, FailedRun {
  /** What it is graded by. What may be unable to happen is left out, and what is tolerated is not. */
  readonly verdict: Verdict;
  /** The violations of its claim, and the gaps, that are to be reported. */
  readonly findings: readonly Finding[];
  /** The places of the calls of `.tolerate()` that accepted some others. */
  readonly tolerances: readonly number[];
}

const NONE: readonly never[] = [];

/** Gives the judge a failed run, and the clean runs that it takes to judge it. */
export function* judgeAttempt(attempt: Attempt, run: FailedRun): Plan<Trial> {
  const { at, injection, failing } = attempt;
  const { session } = at;
  const { actual, ifSkipped } = run;
  if (injection?.isLimited) return yield* weigh(attempt, run, (counts) => done(judgeLimited(actual, counts)));
  if (at.verdictOn) return yield* weigh(attempt, run, (counts) => at.verdictOn!(attempt, actual, counts));
  if (isPlainlyRolledBack(session.description, actual, ifSkipped)) {
    if (claimFor(attempt) !== 'nothrow')
      return { at, injection, failing, actual, ifSkipped, verdict: ROLLED_BACK, findings: NONE, tolerances: NONE };
    return yield* weigh(attempt, run, (counts) => done(mapVerdict(ROLLED_BACK, (findings) => findings.filter(counts))));
  }
  let evidence = yield* gatherEvidence(attempt, run);
  return yield* weigh(attempt, run, function* (counts) {
    const verdict = yield* judgeInTime(attempt, evidence, counts);
    const unreachable = verdict.basic.length === 0 && (yield* unreachableResource(attempt, evidence));
    return unreachable ? yield* judgeInTime(attempt, (evidence = { ...evidence, unreachable }), counts) : verdict;
  });
}

/** The verdict without what a mere difference in time, or in the ids that were drawn, causes. */
function* judgeInTime(attempt: Attempt, evidence: Evidence, counts: Counts): Plan<Verdict> {
  const { description, simulation, cleanRuns } = attempt.at.session;
  let verdict = judge(description, evidence, counts);
  for (const lineUp of lineUpsFor(evidence, simulation.mode.clock !== 'real')) {
    const aligned =
      dependsOnCleanCall(evidence, verdict) && (yield* job(() => alignedEvidence(attempt, evidence, lineUp)));
    if (!aligned) continue;
    yield* cleanRuns.prepareFor(attempt.at.session, aligned.actual);
    verdict = withoutMisalignment(evidence, verdict, judge(description, aligned, counts));
  }
  return verdict;
}

/** Judges a trial again for as long as it shows something that is tolerated, which might hide more. */
export function* weigh(attempt: Attempt, run: FailedRun, verdictOn: (counts: Counts) => Plan<Verdict>): Plan<Trial> {
  const { description } = attempt.at.session;
  const [claim, sites] = [claimFor(attempt), sitesOf(attempt.injection)];
  const tolerancesOf = ({ kind, gap, isWait, site }: Finding): number[] =>
    (gap ? [gap] : isWait ? ['wait', kind] : [kind]).flatMap((what) =>
      tolerancesFor(description, what, site ? [site, ...sites] : sites),
    );
  const matched = new Set<number>();
  const counts: Counts = (finding) => !tolerancesOf(finding).some((index) => matched.has(index));
  let verdict = yield* verdictOn(counts);
  let findings = verdict[claim];
  for (let more = findings.flatMap(tolerancesOf); more.length > 0; more = findings.flatMap(tolerancesOf)) {
    for (const index of more) matched.add(index);
    const again = yield* verdictOn(counts);
    // A cool-down is no flaw.
    if ([...matched].every((index) => description.tolerated[index]!.what === 'wait')) verdict = again;
    findings = again[claim].filter(counts);
  }
  verdict = mapVerdict(verdict, (all) => all.filter(({ gap }) => !gap));
  if ((findings.length > 0 || LEVELS.some((level) => verdict[level].length > 0)) && (yield* isUnconfirmed(attempt))) {
    // A second fault that nobody asked for, and a guess besides, is too far-fetched to report.
    const finding = attempt.injection?.isLimited ? undefined : findings.find(({ gap }) => !gap);
    const accepting = finding ? tolerancesFor(description, 'unconfirmed', sites) : [];
    for (const index of accepting) matched.add(index);
    findings = finding && accepting.length === 0 ? [{ ...finding, gap: 'unconfirmed' }] : [];
    verdict = NOTHING_FOUND;
  }
  return { ...attempt, ...run, verdict, findings, tolerances: [...matched] };
}

/** The faults of an injection that may be unable to happen, as far as the spec tells. */
export function doubtfulAims({ failing }: Description, injection: Injection | undefined): Aim[] {
  return [injection, injection?.second].filter(
    (aim): aim is Aim => aim?.isDoubtful === true && !failing.some((sites) => coverAny(sites, aim.site)),
  );
}

function* isUnconfirmed({ at: { session, clean }, injection }: Attempt): Plan<boolean> {
  for (const aim of doubtfulAims(session.description, injection)) {
    if (!(yield* session.cleanRuns.reallyThrows(session, clean.step.operation.name, aim))) return true;
  }
  return false;
}
