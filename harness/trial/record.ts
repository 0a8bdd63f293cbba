import { brokenRulesIn } from '../base/broken-rules.js';
import type { ViolationKind } from '../base/result.js';
import type { Task } from '../base/task.js';
import { imageOf } from '../crash/history.js';
import type { Restarter } from '../crash/restart.js';
import { tolerancesFor } from '../describe/description.js';
import type { Ending } from '../environment/ending.js';
import type { Started } from '../environment/environment.js';
import type { Risk } from '../environment/hang-policy.js';
import { Overlap, RULED_OUT } from '../environment/overlap.js';
import { faultIn } from '../faults/injected-fault.js';
import { NONE_HELD } from '../faults/ledger.js';
import { type Finding, Observation, type Outcome, type OverlapRecord } from '../judge/evidence.js';
import { Inconsistency } from '../run/inconsistency.js';
import { type RunRequest, sitesOf } from '../run/run-request.js';
import type { Setup } from '../run/setup.js';
import { endingText, Subject } from '../run/subject.js';
import type { PlannedStep } from '../scenario/step.js';
import { describeError } from '../state/describe-error.js';
import type { Timer } from '../time/timer.js';
import { anonymizerOf, captureResult, defaultView, type Probe, probesOf } from './probes.js';
import { watchingArguments } from './watch-arguments.js';

const SKIPPED: Outcome = { how: 'skipped' };
const BOUND_RETRIES =
  "Give up after some attempts or some time. If it is meant to go on, use the option schedules: ['once'].";

/** Called before the step under trial first runs; the function returned, after it. */
export type Watch = (subject: Subject) => () => void;

/** With `restart`, the subject starts from what a crash of the step left, and no earlier step is run. */
type Request = RunRequest & { readonly restart?: Restarter };

/** Makes a run and reads the subject in every way. Each probe may consume a subject, so it is run once for each. */
export function record(setup: Setup, request: Request, watch?: Watch): Task<Observation> {
  setup.trace?.(request);
  return new Recorder(setup, request, watch).run();
}

class Recorder {
  readonly #setup: Setup;
  readonly #request: Request;
  readonly #seen: Observation;
  /** The later steps that returned. */
  readonly #kept: PlannedStep[] = [];
  readonly #risk: Risk;
  readonly #watch: Watch | undefined;
  #subject!: Subject;
  #unwatch: (() => void) | undefined;
  /** The listeners that failed steps have left on the process. */
  #toRemove: Started[] = [];

  constructor(setup: Setup, request: Request, watch: Watch | undefined) {
    this.#watch = watch;
    this.#setup = setup;
    this.#request = request;
    this.#seen = new Observation(request.later);
    this.#risk = request.risk ?? 'low';
  }

  *run(): Task<Observation> {
    const { prefix, step, alignment, between, later, restart } = this.#request;
    const { description } = this.#setup;
    const seen = this.#seen;
    const probes = probesOf(description);
    let [isFirst, probed] = [true, 0];
    for (; !seen.flaw && (probed === 0 || (probed < probes.length && !seen.poisoned)); isFirst = false) {
      const subject = (this.#subject = new Subject(this.#setup));
      const probedBefore = probed;
      try {
        if (restart) yield* this.#restart(restart);
        else yield* subject.build(prefix.random, prefix.steps, prefix.length);
        const began = subject.environment.clock.elapsed;
        if (this.#request.isClockStill) subject.environment.stillTime = began;
        if (alignment) yield* subject.pauseUntil(began + alignment.before);
        if (step && !restart) yield* this.#runStep(step, isFirst);
        if (this.#request.injection?.isLimited) break;
        if (alignment && !seen.flaw) yield* subject.pauseUntil(began + alignment.total);
        if (between === 'recover' && !seen.flaw)
          yield* this.#read('recover', description.poison!.recover!, isFirst ? 'high' : 'none');
        if (later.length > 0 && !seen.flaw)
          yield* isFirst ? this.#runLater() : subject.replay(this.#kept, this.#kept.length);
        // What a later step leaves behind when it throws is a matter for its own trial.
        if (seen.flaw || (isFirst && seen.laterError !== undefined && between !== 'refusal')) continue;
        restart?.noteUsed(subject);
        if (probed === 0 && description.poison) yield* this.#readPoison(description.poison.isPoisoned);
        if (probed === 0 && !seen.flaw) this.#look();
        const count = probed === 0 && description.observerOnlyReads && !seen.poisoned ? 2 : 1;
        for (const probe of probes.slice(probed, (probed += count))) {
          if (seen.flaw || (seen.poisoned && !description.observe)) break;
          this.#noteProbe(probe, yield* subject.call(0, () => probe.read(subject.value), this.#risk));
        }
      } finally {
        this.#noteClose(yield* subject.close(), probedBefore === 0 && probed > 0);
      }
    }
    return seen;
  }

  #flaw(kind: ViolationKind, about: string, message: string, error?: unknown): void {
    for (const flaw of brokenRulesIn(error) ?? [{ kind, about, message, error }]) this.#keep(flaw);
  }

  #keep(found: Omit<Finding, 'later'>): void {
    const [seen, { kind }] = [this.#seen, found];
    const flaw = { ...found, later: seen.laterSteps.slice(0, seen.later.length) };
    const goesOn = kind === 'uncaught' || ((kind === 'invariant' || kind === 'leak') && this.#tolerates(kind));
    if (!goesOn) seen.flaw ??= flaw;
    else if (!seen.sideFlaws.some((other) => other.kind === kind)) seen.sideFlaws = [...seen.sideFlaws, flaw];
  }

  #tolerates(kind: ViolationKind): boolean {
    return tolerancesFor(this.#setup.description, kind, sitesOf(this.#request.injection)).length > 0;
  }

  #anonymized(text: string): string {
    return anonymizerOf(this.#subject)?.(text) ?? text;
  }

  /** Notes what is a flaw in any call: it hung, or left an error uncaught. False if it hung. */
  #ended(ending: Ending | undefined, about: string, name: () => string): boolean {
    const { environment } = this.#subject;
    const { uncaught } = environment;
    const hasHung = ending?.how === 'hung';
    if (!hasHung && uncaught === undefined) return true;
    environment.uncaught = undefined;
    const left = uncaught && `leaves an error uncaught: ${this.#anonymized(describeError(uncaught.error))}`;
    if (hasHung) this.#flaw('hang', about, `${name()} ${ending.why}${left ? `, and ${left}` : ''}`);
    if (left && (!hasHung || this.#tolerates('hang'))) this.#flaw('uncaught', about, `${name()} ${left}`);
    return !hasHung;
  }

  *#restart(restart: Restarter): Task<void> {
    const ending = yield* restart.open(this.#subject, this.#risk);
    if (this.#ended(ending, 'restart', () => 'restart') && ending.how === 'threw')
      this.#flaw('broken', 'restart', `restart ${this.#anonymized(endingText(ending))}`, ending.error);
  }

  *#runStep(step: PlannedStep, isFirst: boolean): Task<void> {
    const [subject, seen] = [this.#subject, this.#seen];
    const { clock, started, simulation, draws } = subject.environment;
    const { injection, later, leftover } = this.#request;
    const [began, earlier] = [clock.elapsed, started.length];
    if (injection || this.#request.risk) subject.injector.arm(injection);
    draws.skipped = this.#request.alignment?.skipped;
    if (isFirst) this.#unwatch = this.#watch?.(subject);
    const risk = isFirst && (later.length === 0 || this.#risk === 'known') ? this.#risk : 'none';
    const watched = isFirst && later.length === 0 && step.hasObjects ? watchingArguments(step, subject) : undefined;
    const ending = yield* subject.call(
      step.random,
      watched?.run ?? (() => step.run(subject.value, subject.faults)),
      risk,
    );
    this.#noteStep(ending, isFirst);
    if (ending.how === 'threw' || seen.returnedFault) seen.changedArgument ??= watched?.change();
    draws.skipped = undefined;
    if (draws.numbers + draws.ids > 0) seen.drawn = { numbers: draws.numbers, ids: draws.ids };
    seen.took = clock.elapsed - began;
    seen.settledAfter = (ending.timing?.settledAt ?? clock.elapsed) - began;
    if (started.length === earlier) return;

    const left = started.slice(earlier).filter(({ isLeft }) => isLeft());
    const own = left.filter(({ isAfterFault }) => !isAfterFault);
    if (!seen.flaw && left.some(({ isAfterFault, timer }) => isAfterFault && timer?.hasRef()))
      simulation.seen.add('timer after a fault');
    seen.leftovers = own.map(({ what, timer, stack }) => ({ what: what(), isTimer: timer !== undefined, stack }));
    if (injection) this.#toRemove = own.filter(({ timer }) => timer === undefined);
    if (leftover) yield* this.#tryTimer(own[leftover.index]?.timer, leftover.runs);
  }

  *#tryTimer(timer: Timer | undefined, runs: boolean): Task<void> {
    const { environment, injector } = this.#subject;
    if (!runs) timer?.close();
    injector.arm();
    yield* this.#subject.call(0, () => timer && environment.runTimer(timer), 'high');
    injector.disarm();
    this.#seen.leftoverPoints = injector.points!.length;
  }

  #noteStep(ending: Ending, isFirst: boolean): void {
    const { injector } = this.#subject;
    const [seen, step] = [this.#seen, this.#request.step!];
    injector.disarm();
    this.#subject.environment.hasThrown = ending.how === 'threw';
    if (!isFirst) {
      if (ending.how === seen.outcome!.how && injector.failedSites?.length === seen.failedSites?.length) return;
      throw Inconsistency.between(this.#setup.description.name, `${step.text} does not fail in the same way twice`);
    }
    this.#unwatch?.();
    seen.failedSites = injector.failedSites;
    if (injector.failedSites) seen.errorPath = injector.points!;
    if (injector.failedSites && ending.how === 'returned')
      seen.returnedFault = faultIn(ending.value, this.#subject.value);
    seen.listenedSignal = injector.signals?.listenedTo;
    const { overlap } = this.#subject.environment;
    if (overlap) seen.overlap = this.#recordOf(overlap);
    seen.wouldPersist = injector.wouldPersist;
    if (injector.retriedEndlessly) {
      const message = `${step.text} retries for as long as the site fails`;
      this.#keep({ kind: 'hang', about: step.operation.name, message, hint: BOUND_RETRIES });
    } else if (ending.how !== 'hung') seen.outcome = this.#outcomeOf(ending);
    this.#ended(ending, step.operation.name, () => step.text);
  }

  #recordOf({ calls, events, widths }: Overlap): OverlapRecord {
    const { injector, value } = this.#subject;
    const recorded = calls.map(({ ending, startedAt, settledAt }) => {
      if (ending === undefined || ending.how === 'hung')
        return { outcome: undefined, hasFailed: true, startedAt, settledAt };
      const outcome = ending.how === 'returned' && ending.value === RULED_OUT ? SKIPPED : this.#outcomeOf(ending);
      return {
        outcome,
        hasFailed: ending.how === 'threw' || faultIn(ending.value, value) !== undefined,
        startedAt,
        settledAt,
      };
    });
    return { calls: recorded, events, widths, points: injector.failedSites ? [] : injector.points! };
  }

  #outcomeOf(ending: Ending & { how: 'returned' | 'threw' }): Outcome {
    if (ending.how === 'returned') return { how: 'returned', value: captureResult(this.#subject, ending.value) };
    return this.#subject.environment.disk ? { ...ending, text: this.#anonymized(describeError(ending.error)) } : ending;
  }

  *#runLater(): Task<void> {
    const [subject, seen] = [this.#subject, this.#seen];
    for (const step of seen.laterSteps) {
      const { when, name } = step.operation;
      let ending = when && (yield* subject.call(step.random, () => when(subject.value, ...step.values()), this.#risk));
      if (ending?.how === 'returned' && !ending.value) {
        seen.later.push(SKIPPED);
        continue;
      }
      if (ending === undefined || ending.how === 'returned') {
        ending = yield* subject.call(step.random, () => step.run(subject.value, subject.faults), this.#risk);
      }
      if (ending.timing) seen.timings[seen.later.length] = ending.timing;
      seen.later.push(ending.how === 'hung' ? SKIPPED : this.#outcomeOf(ending));
      if (ending.how === 'threw') seen.laterError = this.#anonymized(describeError(ending.error));
      const title = (): string => (this.#request.injection ? `a later ${step.text}` : step.text);
      if (!this.#ended(ending, name, title) || ending.how === 'threw') return;
      this.#kept.push(step);
    }
  }

  *#read(name: string, read: (subject: unknown) => unknown, risk: Risk): Task<unknown> {
    const ending = yield* this.#subject.call(0, () => read(this.#subject.value), risk);
    if (this.#ended(ending, name, () => name) && ending.how === 'returned') return ending.value;
    return this.#flaw('broken', name, `${name} ${this.#anonymized(endingText(ending))}`);
  }

  *#readPoison(isPoisoned: (subject: unknown) => unknown): Task<void> {
    this.#seen.poisoned = Boolean(yield* this.#read('isPoisoned', isPoisoned, 'none'));
  }

  /** Reads all that can be read without the user's help. */
  #look(): void {
    const [subject, seen] = [this.#subject, this.#seen];
    seen.held = subject.injector.ledger?.held() ?? NONE_HELD;
    const { disk, clock } = subject.environment;
    if (disk && this.#setup.description.restart && seen.failedSites && seen.later.length === 0)
      seen.left = { disk: imageOf(disk), time: clock.elapsed };
    // A poisoned subject may rightly refuse its observer.
    if (this.#setup.description.observe && !seen.poisoned) return;
    seen.state = defaultView(subject);
    seen.hasState = true;
  }

  #noteProbe({ name, kind, keep }: Probe, ending: Ending): void {
    if (!this.#ended(ending, name, () => name)) return;
    if (ending.how === 'returned') {
      if (!keep(ending.value, this.#subject, this.#seen)) this.#flaw(kind, name, `${name} fails`);
    } else if (ending.how === 'threw' && !this.#seen.poisoned) {
      const text = this.#anonymized(describeError(ending.error));
      const how = kind === 'invariant' ? `fails: ${text.replace(/^Error: /, '')}` : `throws ${text}`;
      this.#flaw(kind, name, `${name} ${how}`, ending.error);
    }
  }

  #noteClose(failure: Ending | undefined, countsResources: boolean): void {
    const { ledger } = this.#subject.injector;
    const { lateError, heldAtEnd } = this.#subject;
    const seen = this.#seen;
    for (const { isLeft, remove } of this.#toRemove.splice(0)) if (isLeft()) remove();
    if (lateError) seen.lateError ??= this.#anonymized(describeError(lateError.error));
    const isExcused = seen.poisoned || (seen.laterError !== undefined && !countsResources);
    if (this.#request.injection?.isLimited) return;
    if (this.#ended(failure, 'teardown', () => 'teardown') && failure && !isExcused) {
      const error = failure.how === 'threw' && brokenRulesIn(failure.error) ? failure.error : undefined;
      this.#flaw('broken', 'teardown', `teardown ${this.#anonymized(endingText(failure))}`, error);
    }
    if (ledger === undefined) return;
    const [twice] = ledger.releasedTwice;
    if (twice !== undefined) this.#flaw('leak', twice, `"${twice}" is released twice`);
    if (countsResources && this.#setup.description.teardowns.length > 0) seen.heldAfterTeardown = heldAtEnd;
  }
}
