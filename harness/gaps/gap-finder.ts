import type { Gap, Undecided } from '../base/result.js';
import { type Job, job, type Plan } from '../base/task.js';
import { claimOf, comparesStates } from '../describe/description.js';
import type { Injection, Point } from '../faults/injector.js';
import { HEAVY } from '../plan/pace.js';
import { blindObserver, nativeHandle, unreadResult, unseenSwallow } from '../results/gap-messages.js';
import { Stopped } from '../run/driver.js';
import { learnShared } from '../run/inside.js';
import type { Prefix } from '../run/run-request.js';
import { Cancelled } from '../run/setup.js';
import { Subject } from '../run/subject.js';
import { sameValue } from '../state/compare.js';
import { renderBriefly } from '../state/render.js';
import { sizeOf, type Snapshot } from '../state/snapshot.js';
import type { Survey } from '../survey/survey.js';
import type { CleanRecord } from '../trial/clean-record.js';
import type { CleanStep } from '../trial/clean-run.js';
import { claimFor, Session, siteOf } from '../trial/trial-step.js';
import type { Trial } from '../trial/trial.js';
import { type Changes, changesBy, unreadParts } from './hidden-changes.js';
import { watchCalls } from './watch-calls.js';

// Only these first scenarios are looked into, which is slow. It is the same ones whichever worker has them.
const SCENARIOS_LOOKED_INTO = 20;
const LOOKS = { clean: 3, failed: 2 };
// After these faults a call may return with all of its work done.
const FINISHES_ITS_JOB = new Set(['abort', 'late']);
const LAST_CALL_APART = 3;

/** A run that is only looked at may go differently, or meet a proxy that refuses to be read. It then tells nothing. */
function* tryJob<T>(start: Job<T>): Plan<T | undefined> {
  try {
    return yield* job(start);
  } catch (error) {
    if (error instanceof Stopped || error instanceof Cancelled) throw error;
    return undefined;
  }
}

/** Collects, from a piece of the search, the evidence that something which matters was left out. */
export class GapFinder {
  readonly #session: Session;
  readonly #survey: Survey;
  readonly #gaps = new Map<string, Gap>();
  readonly #wrapped = new Set<string>();
  readonly #reached = new Set<string>();
  readonly #hidden = new Set<string>();
  #stateChanged = false;
  /** How often each kind of step has been looked into in this block. */
  readonly #looks = new Map<string, number>();

  constructor(session: Session, survey: Survey) {
    this.#session = session;
    this.#survey = survey;
  }

  get undecided(): Undecided {
    const [wrapped, reached, hidden] = [[...this.#wrapped], [...this.#reached], [...this.#hidden]];
    return { gaps: [...this.#gaps.values()], wrapped, reached, hidden, stateChanged: this.#stateChanged };
  }

  endBlock(): void {
    this.#looks.clear();
  }

  *addScenario({ run, seen }: CleanRecord, scenario: number): Plan<void> {
    for (const site of run.wrapped) this.#wrapped.add(site);
    for (const { points } of run.steps) this.reach(points);
    this.#noteState(seen.state);
    if (scenario >= SCENARIOS_LOOKED_INTO || sizeOf(seen.state) > HEAVY) return;
    if (this.#takesLook('scenario', LOOKS.clean)) yield* this.#lookAtParts(run.whole);
    for (const clean of run.steps.toReversed()) {
      const { name } = clean.step.operation;
      const kind = [name, ...new Set(clean.points.map(({ site }) => site))].join();
      if (clean.ended === 'returned' && this.#takesLook(`${kind} ${scenario}`, 1) && this.#takesLook(kind, LOOKS.clean))
        yield* this.#lookAtStep(clean);
    }
  }

  *addTrial(trial: Trial, scenario: number): Plan<void> {
    const {
      at,
      injection,
      actual: { now },
      ifSkipped,
      findings,
    } = trial;
    const { name } = at.clean.step.operation;
    this.reach(now.errorPath);
    this.#noteState(ifSkipped.now.state);
    if (now.overlap) return this.reach(now.overlap.points);
    if (findings.length > 0 || now.flaw || now.poisoned || injection?.isLimited || injection?.isDoubtful) return;
    const compares = comparesStates(claimFor(trial));
    const isSwallowed =
      now.outcome?.how === 'returned' &&
      !now.returnedFault &&
      injection?.schedule === 'once' &&
      !FINISHES_ITS_JOB.has(injection.failure);
    // To try again is not to swallow.
    if (compares && isSwallowed && !this.#stateChanged && !now.errorPath.some(({ site }) => site === injection.site))
      this.#add(unseenSwallow(name, injection.site));
    if (scenario >= SCENARIOS_LOOKED_INTO || this.#session.description.observe || sizeOf(now.state) > HEAVY) return;
    const kind = [
      name,
      siteOf(trial),
      injection?.failure,
      injection?.schedule,
      Math.min(injection?.call ?? 0, LAST_CALL_APART),
    ].join();
    if (!this.#takesLook(kind, LOOKS.failed) || !(yield* this.#other())) return;
    const { hidden = [] } = (yield* this.#changes(at.clean, injection)) ?? {};
    // Under `basic` a failed call may do part of what a clean one does.
    const allowed = compares || hidden.length === 0 ? [] : ((yield* this.#changes(at.clean))?.hidden ?? []);
    for (const each of hidden) if (!allowed.includes(each)) this.#hidden.add(each);
  }

  *#lookAtParts(whole: Prefix): Plan<void> {
    yield* this.#other();
    const { handles = [], iterating = [] } = (yield* tryJob(() => unreadParts(this.#session, whole))) ?? {};
    for (const name of this.#session.description.observe ? [] : handles) this.#add(nativeHandle(name));
    for (const name of iterating) this.#add(unreadResult(name));
  }

  *#lookAtStep(clean: CleanStep): Plan<void> {
    const { description } = this.#session;
    const { observe, invariants, elements } = description;
    const calls = clean.points.length > 0 ? yield* tryJob(() => watchCalls(this.#session, clean)) : undefined;
    for (const gap of calls?.gaps ?? []) this.#add(gap);
    this.#stateChanged ||= calls?.hasOtherState ?? false;
    const compares = comparesStates(claimOf(description, clean.step.operation));
    if (observe) {
      const { visible, hidden = [] } = (compares && !this.#stateChanged && (yield* this.#changes(clean))) || {};
      const change =
        visible === undefined ? hidden[0] && `"${hidden[0]}"` : `the subject${visible && ` at ${visible}`}`;
      if (change) this.#add(blindObserver(renderBriefly(this.#survey.initial), change));
    } else if ((compares || (invariants.length === 0 && !elements)) && (yield* this.#other())) {
      for (const name of (yield* this.#changes(clean))?.hidden ?? []) this.#hidden.add(name);
    }
  }

  #other(): Plan<Subject | undefined> {
    return tryJob(() => learnShared(this.#session, this.#survey.reference.run.whole));
  }

  *#changes(clean: CleanStep, injection?: Injection): Plan<Changes | undefined> {
    const other = yield* this.#other();
    return yield* tryJob(() => changesBy(this.#session, clean, injection, other));
  }

  #takesLook(kind: string, most: number): boolean {
    const looks = this.#looks.get(kind) ?? 0;
    this.#looks.set(kind, looks + 1);
    return looks < most;
  }

  #noteState(state: Snapshot): void {
    this.#stateChanged ||= !sameValue(this.#survey.initial, state);
  }

  reach(points: readonly Point[]): void {
    for (let index = 0; index < points.length; index++)
      if (points[index]!.site !== points[index - 1]?.site) this.#reached.add(points[index]!.site);
  }

  #add(gap: Gap): void {
    this.#gaps.set(`${gap.code} ${gap.message}`, gap);
  }
}
