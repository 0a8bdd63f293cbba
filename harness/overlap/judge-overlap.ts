import type { Guarantee } from '../base/result.js';
import { job, type Plan } from '../base/task.js';
import { claimAt, comparesStates } from '../describe/description.js';
import type { Injection } from '../faults/injector.js';
import { NONE_HELD } from '../faults/ledger.js';
import { found } from '../judge/damage.js';
import { type Evidence, type Finding, Observation, type RunRecord } from '../judge/evidence.js';
import { type Counts, judge, NOTHING_FOUND, type Verdict } from '../judge/judge.js';
import { type SameState, stateComparison } from '../judge/likeness.js';
import { asPoisonRule } from '../judge/poison.js';
import { OverlappingSteps } from '../scenario/overlapping-steps.js';
import { differences } from '../state/differences.js';
import { gatherEvidence } from '../trial/gather-evidence.js';
import { faultsAt } from '../trial/schedules.js';
import { type Attempt, siteOf, TrialStep } from '../trial/trial-step.js';
import { lostBy, unreachableResource } from '../trial/unreachable.js';
import { outcomesOf, unlikeReference } from './likeness.js';
import { hasFlaw, ONE_AT_A_TIME, type Reference, References } from './references.js';

/** What the trials of one order of some calls are judged by. */
export interface OrderUnderTrial {
  readonly references: References;
  readonly group: OverlappingSteps;
  /** Its run with no fault. */
  readonly clean: RunRecord;
}

function subsetsOf(items: readonly number[]): number[][] {
  return items
    .slice(0, 4)
    .reduce<number[][]>((subsets, item) => [...subsets, ...subsets.map((subset) => [...subset, item])], [[]]);
}

function comparisonOf({ references }: OrderUnderTrial): SameState {
  return stateComparison(references.session.description.observe !== undefined);
}

/** How a run with no fault differs from every order of single calls. One that threw by itself may count or not. */
function* unlikeSerial(order: OrderUnderTrial): Plan<Finding | undefined> {
  const { references, group, clean } = order;
  const { others, failed } = outcomesOf(clean.now);
  let first: Finding | undefined;
  const matches = (reference: Reference): boolean => {
    const finding = unlikeReference(group.parts, clean, reference, comparisonOf(order));
    first ??= finding;
    return finding === undefined;
  };
  for (const counted of subsetsOf(failed))
    if (
      yield* references.findSerial(
        [...others, ...counted].sort((a, b) => a - b),
        clean.now,
        matches,
      )
    )
      return undefined;
  const [place] = first?.comparison ? differences(first.comparison.expected, first.comparison.actual) : [];
  const how = place
    ? `${first!.comparison!.of}${place.path && ` at ${place.path}`} is ${place.actual}, not ${place.expected}`
    : first?.message;
  return {
    kind: 'changed',
    gap: 'not-serial',
    message: how ?? 'single calls do not all succeed',
    later: first?.later ?? [],
  };
}

/** Calls that take time side by side store other timestamps than single ones. Gives the same trial without those, if that is all. */
function* withoutTimestamps(
  order: OrderUnderTrial,
  { injection }: Attempt,
): Plan<{ order: OrderUnderTrial; actual: RunRecord } | undefined> {
  if (order.clean.now.took === 0) return undefined;
  const { group } = order;
  const references = order.references.withStillClock;
  const run = (fault?: Injection): Plan<RunRecord> =>
    job(() => references.run([...group.parts.keys()], group.order, 0, fault));
  const still = { references, group, clean: yield* run() };
  if (hasFlaw(still.clean) || (yield* unlikeSerial(still))) return undefined;
  const actual = yield* run(injection);
  return hasFlaw(actual) || actual.now.poisoned ? undefined : { order: still, actual };
}

/** The damage in a run, as against whichever run of the calls that returned it is most like. */
function* judgeDamage(order: OrderUnderTrial, evidence: Evidence, counts: Counts): Plan<Verdict> {
  const { actual, injection } = evidence;
  const { description } = order.references.session;
  let verdict: Verdict | undefined;
  yield* order.references.findSerial(outcomesOf(actual.now).others, actual.now, ({ run }) => {
    const ifCompleted = injection ? evidence.ifCompleted : withAllowances(run, actual);
    const next = judge(description, { ...evidence, ifSkipped: run, ifCompleted }, counts);
    if (verdict === undefined || next.basic.length === 0) verdict = next;
    return next.basic.length === 0 || evidence.whilePoisoned !== undefined || hasFlaw(actual);
  });
  return verdict ?? judge(description, evidence, counts);
}

/**
 * A site that keeps failing also fails the other calls. If a call of another operation does the same damage when it
 * fails alone, its own trial reports that.
 */
function* isDoneByAnother(
  order: OrderUnderTrial,
  { at, injection }: Attempt,
  damage: readonly Finding[],
  counts: Counts,
): Plan<boolean> {
  if (injection?.schedule !== 'persistent' || damage.length === 0) return false;
  const { references, group, clean } = order;
  for (const fault of faultsAt(clean.now.overlap!.points)) {
    const { site, failure } = fault.injection;
    const { operation } = group.parts[fault.failing[0]!.flight ?? 0]!;
    if (site !== injection.site || failure !== injection.failure || operation === group.operation) continue;
    const actual = yield* job(() => references.run([...group.parts.keys()], group.order, 0, fault.injection));
    if (actual.now.failedSites === undefined) continue;
    const evidence = yield* gatherEvidence({ at, ...fault }, { actual, ifSkipped: yield* job(() => at.ifSkipped()) });
    const { basic } = yield* judgeDamage(order, evidence, counts);
    if (damage.every(({ kind }) => basic.some((other) => other.kind === kind && !other.gap))) return true;
  }
  return false;
}

/** Calls that overlap may rightly hold more at once than single ones, and a lost update is no damage. */
function withAllowances(serial: RunRecord, actual: RunRecord): RunRecord {
  const allow = (seen: Observation, { held, elements, timings }: Observation = seen): Observation =>
    Object.assign(new Observation(seen.laterSteps), seen, { held, elements, timings });
  return {
    now: allow(serial.now, actual.now),
    futures: serial.futures.map((seen, index) => allow(seen, actual.futures[index])),
  };
}

/** The site of a resource that the overlap alone loses, as when two calls each open what one field then holds. */
function* lostWithNoFault({ references, group, clean }: OrderUnderTrial, at: TrialStep): Plan<string | undefined> {
  const all = [...group.parts.keys()];
  const serial = yield* job(() => references.run(all, ONE_AT_A_TIME));
  const key = `${group.parts.map(({ operation }) => operation.name).join()} ${group.order.choices.join()}`;
  const holdsMore = [...clean.now.held].some(([site, held]) => held > (serial.now.held.get(site) ?? 0));
  if (!holdsMore || hasFlaw(clean) || at.session.followed.get(key) === 0) return undefined;
  const lost = yield* job(() => lostBy(at, group));
  const usual = lost.size > 0 ? yield* job(() => lostBy(at, references.stepOf(all, ONE_AT_A_TIME)!)) : NONE_HELD;
  const [site] = [...lost].find(([name, number]) => number > (usual.get(name) ?? 0)) ?? [];
  if (site === undefined) at.session.followed.set(key, 0);
  return site;
}

/** How a run differs from every run with no fault of the calls that returned, and of any of those that `mayCount`. */
function* unlikeAll(order: OrderUnderTrial, actual: RunRecord, mayCount: readonly number[]): Plan<Finding | undefined> {
  const { references, group } = order;
  const { others } = outcomesOf(actual.now);
  let closest: Finding | undefined;
  const matches = (reference: Reference): boolean => {
    const finding = unlikeReference(group.parts, actual, reference, comparisonOf(order));
    if (closest === undefined || (closest.kind === 'changed' && finding?.kind === 'diverged')) closest = finding;
    return finding === undefined;
  };
  const sets = subsetsOf(mayCount).map((counted) => [...others, ...counted].sort((a, b) => a - b));
  for (const calls of sets) if (yield* references.findSerial(calls, actual.now, matches)) return undefined;
  for (const calls of sets) if (yield* references.findOverlapping(calls, actual.now, matches)) return undefined;
  return closest;
}

export function* judgeOverlap(
  order: OrderUnderTrial,
  attempt: Attempt,
  actual: RunRecord,
  counts: Counts,
): Plan<Verdict> {
  const { at, injection } = attempt;
  const { description } = at.session;
  const { parts } = order.group;
  const { failed } = outcomesOf(actual.now);
  const gathered = yield* gatherEvidence(attempt, { actual, ifSkipped: yield* job(() => at.ifSkipped()) });
  const unreachable = yield* injection ? unreachableResource(attempt, gathered) : lostWithNoFault(order, at);
  const damage = yield* judgeDamage(order, { ...gathered, unreachable }, counts);
  if (yield* isDoneByAnother(order, attempt, damage.basic, counts)) return NOTHING_FOUND;
  const claimOfCall = (call: number): Guarantee =>
    claimAt(description, parts[call]!.operation, siteOf(attempt), injection?.second?.site);
  const threw = (call: number): boolean => actual.now.overlap!.calls[call]!.outcome?.how === 'threw';
  const escapes = failed.some((call) => threw(call) && (call === order.group.focus || claimOfCall(call) === 'nothrow'));
  const nothrow = damage.nothrow.filter(({ kind }) => escapes || kind !== 'escaped');
  const { basic } = damage;
  if (actual.now.poisoned) return { ...damage, nothrow };
  const damaged = {
    strong: basic,
    atomic: basic,
    basic,
    nothrow,
    poison: basic.map((finding) => asPoisonRule(finding, 'it is not poisoned, yet')),
  };
  if (basic.length > 0 || hasFlaw(actual)) return damaged;

  const withStates = (strong: Finding | undefined, atomic = strong): Verdict => ({
    ...damaged,
    strong: found(strong).filter(counts),
    atomic: found(atomic).filter(counts),
    poison: found(strong && (strong.gap ? strong : asPoisonRule(strong, 'it is not poisoned, yet'))).filter(counts),
  });
  const notSerial = yield* unlikeSerial(order);
  const compared = notSerial ? yield* withoutTimestamps(order, attempt) : { order, actual };
  if (compared === undefined) return injection ? damaged : withStates(notSerial);
  // A call that only shared the failure answers to its own claim.
  const sharing = failed.filter((call) => call !== order.group.focus);
  if (sharing.some((call) => !comparesStates(claimOfCall(call)))) return damaged;
  const notStrong = yield* unlikeAll(
    compared.order,
    compared.actual,
    sharing.filter((call) => claimOfCall(call) === 'atomic'),
  );
  if (notStrong && failed.length === 0)
    return withStates({ ...notStrong, kind: 'swallowed', message: `all report success, but ${notStrong.message}` });
  const notAtomic = notStrong && (yield* unlikeAll(compared.order, compared.actual, failed));
  return { ...withStates(notStrong), atomic: found(notAtomic).filter(counts) };
}
