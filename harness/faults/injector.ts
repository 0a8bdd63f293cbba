import { executionAsyncId } from 'node:async_hooks';
import { inspect, types } from 'node:util';
import { CheckError } from '../base/check-error.js';
import type { Schedule } from '../base/result.js';
import { isThenable } from '../base/task.js';
import { running, runningCall, runningFlight, runningOwner } from '../context/running.js';
import { ambient, type AmbientInjector } from './ambient.js';
import { BY_THROW, failCall, fittingFailures, isAsyncFunction, possibleFailures } from './call-failures.js';
import { type Callable, type CallOptions, type Failure } from './failure.js';
import { createFault, markAsFault, throwFrom } from './injected-fault.js';
import { Ledger } from './ledger.js';
import { Signals } from './signals.js';

/** One visit to a site. */
export interface Point {
  readonly site: string;
  failures: readonly Failure[];
  /** The sites of the resources that this call released, and so cannot release when it fails. */
  releases: string[] | undefined;
  /** Tells apart the places from which the site was called. 0 unless the injector was given `locate`. */
  readonly origin: number;
  /** Of steps that overlap, the one that it belongs to. */
  readonly flight: number | undefined;
  /** A doubtful place may be unable to fail, unless it has just thrown by itself. An async function can only reject. */
  nature: 'plain' | 'doubtful' | 'threw' | 'async';
  /** What a doubtful call gave. It gets no handler, which would hide a rejection that the subject leaves unhandled. */
  promise?: Promise<unknown>;
  /** On an error path: it comes in the turn of a rejection, so the subject has not heard of that yet. */
  isBeforeHandling?: boolean;
}

export interface Aim {
  readonly site: string;
  /** Which visit to the site, from 1. */
  readonly call: number;
  readonly failure: string;
  readonly isDoubtful: boolean;
}

export interface Injection extends Aim {
  readonly schedule: Schedule;
  /** How often a clean run visits the site. */
  readonly calls: number;
  /** Under `pair`. Its visits are counted from the first fault on. */
  readonly second: Aim | undefined;
  /** For the `pair` that nobody asked for, which is judged on a few things only. */
  readonly isLimited?: true;
}

/** Makes a call of a clean run, by calling `run`, in order to see what it does. */
export type CallWatcher = (
  call: { site: string; options: CallOptions; args: unknown[] },
  run: (args: unknown[]) => unknown,
) => unknown;

/** Decides when the promises of steps that overlap settle, and keeps their timeline. */
export interface Interleaving {
  hold(site: string, result: unknown): unknown;
  note(text: string): void;
}

/** A fallible call that is under way. */
interface Call {
  readonly injector: Injector;
  readonly point: Point;
  /** How many resources had been acquired before it. */
  readonly acquisitions: number;
  readonly caller: Call | undefined;
}

/** Beyond this a step is refused: merely listing its points would take longer than a whole check should. */
export const MOST_POINTS = 250_000;
// A bounded retry gives up long before this many failures in a row.
const ENDLESS_RETRIES = 10_000;
const NO_ARGUMENTS: unknown[] = [];

/**
 * Decides, for one subject, which points fail. A source of faults needs two calls:
 * `visit` at each point, and `raise` for the error when `visit` names a failure.
 */
export class Injector implements AmbientInjector {
  armed = false;
  /** The points of a clean step or, after a fault, those of its error path. */
  points: Point[] | undefined = undefined;
  /** The site of each fault so far. */
  failedSites: string[] | undefined = undefined;
  /** The error path came to a point that `persistent` would have failed. */
  wouldPersist = false;
  /** The operation kept retrying, so the faults were stopped to let it end. */
  retriedEndlessly = false;
  /** A subject may catch the throw of `refuse`, so it is also kept here. */
  refusal: CheckError | undefined = undefined;
  ledger: Ledger | undefined = undefined;
  hasDirectory = false;
  /** Set on the final replay, to learn where each fault is raised, and in a call with which arguments. */
  onFault: ((site: string, args: ArrayLike<unknown>) => void) | undefined = undefined;
  /** Set where a clean run is to tell which sites the spec makes. */
  wrapped: Set<string> | undefined = undefined;
  branches: Set<string> | undefined = undefined;
  watcher: CallWatcher | undefined = undefined;
  lastAmbientSite: string | undefined = undefined;
  /** Set where points will be sampled, to learn which of them are unusual. */
  locate: (() => number) | undefined = undefined;
  interleaving: Interleaving | undefined = undefined;
  /** Those of the step that is armed, once it has made one. */
  signals: Signals | undefined = undefined;
  /** Each lets a promise settle that was made to come late. */
  readonly late: (() => void)[] = [];
  #injection: Injection | undefined = undefined;
  #failure: Failure | undefined = undefined;
  #visits = 0;
  /** The turn in which the first fault was raised, if the subject learns of it only in a later one. */
  #unknownDuring: number | undefined = undefined;

  /** A rejection reaches nobody before the running code has ended. */
  get hasShownFault(): boolean {
    return this.failedSites !== undefined && this.#unknownDuring !== executionAsyncId();
  }

  /** Whether a fault may fire in the running call. */
  get isAimed(): boolean {
    return this.armed && this.#injection !== undefined;
  }

  /** Without an injection, the points are only listed. */
  arm(injection?: Injection): void {
    this.armed = true;
    this.signals = undefined;
    this.#injection = injection;
    this.#failure = undefined;
    this.#visits = 0;
    if (injection) this.failedSites = undefined;
    this.points = injection ? undefined : [];
    ambient.injector = this;
  }

  disarm(): void {
    this.armed = false;
    if (ambient.injector === this) ambient.injector = undefined;
  }

  /** Passes a point. Gives the failure that is due here, if any. */
  visit(
    site: string,
    failures: readonly Failure[],
    args: ArrayLike<unknown> = NO_ARGUMENTS,
    isDeferred = false,
  ): Failure | undefined {
    const failure = this.#due(site, failures);
    if (failure) this.#fire(site, failure, args, isDeferred);
    if (isDeferred) this.#offerAbortWhileWaiting();
    return failure;
  }

  /** The value to throw for a fault, made by `create` if the site has errors of its own. */
  raise(site: string, create?: () => unknown): unknown {
    if (create === undefined) return createFault(site);
    const error = create();
    markAsFault(error);
    return error;
  }

  signal(site: string): AbortSignal {
    if (!this.armed) return new AbortController().signal;
    return (this.signals ??= new Signals((...point) => this.visit(...point))).make(site);
  }

  point(site: string): void {
    this.signals?.offerAll();
    if (this.visit(site, BY_THROW)) throwFrom(this.raise(site));
  }

  ambientPoint(site: string, isDoubtful = false): void {
    if (!this.armed || !runningOwner()) return;
    if (this.visit((this.lastAmbientSite = site), BY_THROW)) throwFrom(this.raise(site));
    if (isDoubtful) this.#markLast('doubtful');
  }

  ambientThrow(site: string): void {
    if (!this.armed || !runningOwner()) return;
    this.visit(site, []);
    this.#markLast('threw');
  }

  ambientCall(site: string, fn: Callable, self: unknown, args: unknown[], options?: CallOptions): unknown {
    return this.armed && runningOwner()
      ? this.call((this.lastAmbientSite = site), { ...options, madeBy: 'instrument' }, fn, self, args)
      : Reflect.apply(fn, self, args);
  }

  /** Makes a call that is a point. */
  call(site: string, options: CallOptions | undefined, fn: Callable, self: unknown, args: ArrayLike<unknown>): unknown {
    if (!options?.isDoubtful) this.signals?.offerAll();
    const result = this.#callOrFail(site, options, fn, self, args);
    if (this.signals && isThenable(result)) this.#offerAbortWhileWaiting();
    return this.interleaving ? this.interleaving.hold(site, result) : result;
  }

  /** Before a promise that is settled already can be heard of. Steps that overlap wait for whole turns anyway. */
  #offerAbortWhileWaiting(): void {
    const { signals } = this;
    if (signals && !this.interleaving) void Promise.resolve().then(() => signals.offerAll());
  }

  #callOrFail(
    site: string,
    options: CallOptions | undefined,
    fn: Callable,
    self: unknown,
    args: ArrayLike<unknown>,
  ): unknown {
    const possible = possibleFailures(options, fn, args);
    const listed = this.points?.length ?? 0;
    const failure = this.#due(site, possible);
    if (failure) {
      return failCall(
        failure,
        (given) => Reflect.apply(fn, self, given),
        Array.from(args),
        () => {
          this.#fire(site, failure, args, failure.way !== 'throw' && !failure.isAfterBody);
          return this.raise(site, options?.error);
        },
        this.late,
      );
    }
    const point = this.points?.[listed];
    if (point === undefined) return Reflect.apply(fn, self, args);

    // Only its result tells whether this call can reject.
    point.failures = fittingFailures(possible, options, false);
    const run = options?.isDoubtful ? notingThrows(point, fn) : fn;
    const result = this.watcher
      ? this.watcher({ site, options: options ?? {}, args: Array.from(args) }, (given) =>
          Reflect.apply(run, self, given),
        )
      : this.ledger
        ? this.#watchReleases(point, run, self, args)
        : Reflect.apply(run, self, args);
    if (!isThenable(result)) return result;
    point.failures = fittingFailures(possible, options, true);
    if (!options?.madeBy && isAsyncFunction(fn)) point.nature = 'async';
    return result;
  }

  acquire(site: string): () => void {
    return (this.ledger ??= new Ledger()).acquire(site, (acquisition) => {
      for (let call = runningCall() as Call | undefined; call?.injector === this; call = call.caller) {
        if (acquisition < call.acquisitions) (call.point.releases ??= []).push(site);
      }
    });
  }

  /** Makes the call behind a listed point, and notes there what it releases, at once or in work that it schedules. */
  #watchReleases(point: Point, fn: Callable, self: unknown, args: ArrayLike<unknown>): unknown {
    const outer = running.call;
    const caller = runningCall() as Call | undefined;
    running.call = { injector: this, point, acquisitions: this.ledger!.acquisitions, caller } satisfies Call;
    try {
      return Reflect.apply(fn, self, args);
    } finally {
      running.call = outer;
    }
  }

  /** Ends the check with this error, even if the subject catches it. */
  refuse(error: CheckError): never {
    this.refusal ??= error;
    this.disarm();
    throw error;
  }

  #markLast(nature: Point['nature']): void {
    const point = this.points?.at(-1);
    if (point) point.nature = nature;
  }

  #due<Kind extends Failure>(site: string, failures: readonly Kind[]): Kind | undefined {
    if (!this.armed) return undefined;
    const injection = this.#injection;
    if (injection === undefined) return this.#list(site, failures);
    if (this.#failure !== undefined) return this.#dueOnErrorPath(injection, this.#failure, site, failures);
    if (site !== injection.site || ++this.#visits !== injection.call) return undefined;
    return failures.find(({ name }) => name === injection.failure);
  }

  /** Apart from `#due`, since a call may be failed only once its body has run. */
  #fire(site: string, failure: Failure, args: ArrayLike<unknown>, isDeferred: boolean): void {
    if (this.#failure === undefined) {
      this.#failure = failure;
      this.#visits = 0;
      this.points = [];
      this.failedSites = [];
      this.#unknownDuring = isDeferred ? executionAsyncId() : undefined;
    }
    if (this.failedSites!.push(site) > ENDLESS_RETRIES + 100 * (this.#injection?.calls ?? 0)) {
      this.retriedEndlessly = true;
      this.disarm();
    }
    this.interleaving?.note(`${site} is failed: ${failure.name}`);
    this.onFault?.(site, args);
  }

  #list(site: string, failures: readonly Failure[]): undefined {
    if (
      this.points!.push(pointAt(site, failures, this.locate?.() ?? 0, this.interleaving !== undefined)) <= MOST_POINTS
    )
      return undefined;
    const message =
      `One step passed more than ${MOST_POINTS.toLocaleString('en-US')} fault points, the last at "${site}". ` +
      'That is the limit. If the step does not loop, give it smaller arguments or a smaller subject.';
    return this.refuse(new CheckError('limit', message));
  }

  #dueOnErrorPath<Kind extends Failure>(
    injection: Injection,
    first: Failure,
    site: string,
    failures: readonly Kind[],
  ): Kind | undefined {
    const reaches = first.lasts === 'everywhere' || (first.lasts === 'at its site' && site === injection.site);
    const persisting = reaches ? failures.find(({ name }) => name === (first.returnsAs ?? first.name)) : undefined;
    if (persisting) this.wouldPersist = true;
    const { schedule, second } = injection;
    let due = schedule === 'persistent' ? persisting : undefined;
    if (second?.site === site && ++this.#visits === second.call) {
      due = failures.find(({ name }) => name === second.failure);
    }
    if (due !== undefined || this.points!.length >= MOST_POINTS) return due;
    const point = pointAt(site, failures, 0, this.interleaving !== undefined);
    if (!this.hasShownFault) point.isBeforeHandling = true;
    this.points!.push(point);
    return undefined;
  }
}

function pointAt(site: string, failures: readonly Failure[], origin: number, isOverlapping: boolean): Point {
  return {
    site,
    failures,
    releases: undefined,
    origin,
    flight: isOverlapping ? runningFlight()?.index : undefined,
    nature: 'plain',
  };
}

/** Whether a doubtful place has thrown or rejected with no fault. */
export function failedByItself({ nature, promise }: Point): boolean {
  if (promise === undefined) return nature === 'threw';
  return /^[^{]*\{\s*<rejected>/.test(inspect(promise, { depth: 0, customInspect: false }));
}

/** `fn`, for a doubtful point, which notes how the call ends. */
function notingThrows(point: Point, fn: Callable): Callable {
  return function (...args) {
    point.nature = 'threw';
    const result = Reflect.apply(fn, this, args);
    point.nature = 'doubtful';
    if (types.isPromise(result)) point.promise = result;
    return result;
  };
}
