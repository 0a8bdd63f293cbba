import { CheckError } from '../base/check-error.js';
import type { Schedule } from '../base/result.js';
import { isThenable } from '../base/task.js';
import { running, runningCall, runningOwner } from '../context/running.js';
import { ambient, type AmbientInjector } from './ambient.js';
import {
  BOTH_WAYS,
  BY_REJECTION,
  BY_THROW,
  type Callable,
  type CallOptions,
  type Failure,
  REJECTION,
  type WrapOptions,
} from './failure.js';
import { createFault, markAsFault, throwFrom } from './injected-fault.js';
import { Ledger } from './ledger.js';

/** One visit to a site. */
export interface Point {
  readonly site: string;
  failures: readonly Failure[];
  /** The sites of the resources that this call released, and so cannot release when it fails. */
  releases: string[] | undefined;
  /** Tells apart the places from which the site was called. 0 unless the injector was given `locate`. */
  readonly origin: number;
}

export interface Aim {
  readonly site: string;
  /** Which visit to the site, from 1. */
  readonly call: number;
  readonly failure: string;
}

export interface Injection extends Aim {
  readonly schedule: Schedule;
  /** How often a clean run visits the site. */
  readonly calls: number;
  /** Under `pair`. Its visits are counted from the first fault on. */
  readonly second: Aim | undefined;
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
  /** Set on the final replay, to learn where the first fault was thrown. */
  onFirstFault: (() => void) | undefined = undefined;
  lastAmbientSite: string | undefined = undefined;
  /** Set where points will be sampled, to learn which of them are unusual. */
  locate: (() => number) | undefined = undefined;
  #injection: Injection | undefined = undefined;
  #failure: Failure | undefined = undefined;
  #visits = 0;

  /** Whether a fault may fire in the running call. */
  get isAimed(): boolean {
    return this.armed && this.#injection !== undefined;
  }

  /** Without an injection, the points are only listed. */
  arm(injection?: Injection): void {
    this.armed = true;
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
  visit(site: string, failures: readonly Failure[]): Failure | undefined {
    if (!this.armed) return undefined;
    const injection = this.#injection;
    if (injection === undefined) return this.#list(site, failures);
    if (this.#failure !== undefined) return this.#visitErrorPath(injection, this.#failure, site, failures);
    if (site !== injection.site || ++this.#visits !== injection.call) return undefined;
    this.#failure = failures.find(({ name }) => name === injection.failure);
    if (this.#failure === undefined) return undefined;
    this.#visits = 0;
    this.points = [];
    this.failedSites = [site];
    this.onFirstFault?.();
    return this.#failure;
  }

  /** The value to throw for a fault, made by `create` if the site has errors of its own. */
  raise(site: string, create?: () => unknown): unknown {
    if (create === undefined) return createFault(site);
    const error = create();
    markAsFault(error);
    return error;
  }

  point(site: string): void {
    if (this.visit(site, BY_THROW)) throwFrom(this.raise(site));
  }

  ambientPoint(site: string): void {
    if (runningOwner()) this.point((this.lastAmbientSite = site));
  }

  ambientCall(site: string, fn: Callable, self: unknown, args: unknown[], options?: WrapOptions): unknown {
    return this.armed && runningOwner()
      ? this.call((this.lastAmbientSite = site), options, fn, self, args)
      : Reflect.apply(fn, self, args);
  }

  /** Makes a call that is a point. */
  call(site: string, options: CallOptions | undefined, fn: Callable, self: unknown, args: ArrayLike<unknown>): unknown {
    const ways =
      options?.as === 'throw' ? BY_THROW : options?.as === 'rejection' && !options.orThrow ? BY_REJECTION : BOTH_WAYS;
    const listed = this.points?.length ?? 0;
    const failure = this.visit(site, ways);
    if (failure === REJECTION) return Promise.reject(this.raise(site, options?.error));
    if (failure) throwFrom(this.raise(site, options?.error));
    const point = this.points?.[listed];
    if (point === undefined) return Reflect.apply(fn, self, args);

    // Only its result tells whether this call can reject.
    if (ways === BOTH_WAYS) point.failures = BY_THROW;
    const result = this.ledger ? this.#watchReleases(point, fn, self, args) : Reflect.apply(fn, self, args);
    if (isThenable(result)) point.failures = options?.as === 'rejection' ? BY_REJECTION : ways;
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

  #list(site: string, failures: readonly Failure[]): undefined {
    const origin = this.locate?.() ?? 0;
    if (this.points!.push({ site, failures, releases: undefined, origin }) <= MOST_POINTS) return undefined;
    const message =
      `One step passed more than ${MOST_POINTS.toLocaleString('en-US')} fault points, the last at "${site}". ` +
      'That is the limit. If the step does not loop, give it smaller arguments or a smaller subject.';
    return this.refuse(new CheckError('limit', message));
  }

  #visitErrorPath(
    injection: Injection,
    first: Failure,
    site: string,
    failures: readonly Failure[],
  ): Failure | undefined {
    const reaches = first.lasts === 'everywhere' || (first.lasts === 'at its site' && site === injection.site);
    const persisting = reaches ? failures.find(({ name }) => name === (first.returnsAs ?? first.name)) : undefined;
    if (persisting) this.wouldPersist = true;
    const { schedule, second } = injection;
    let due = schedule === 'persistent' ? persisting : undefined;
    if (second?.site === site && ++this.#visits === second.call) {
      due = failures.find(({ name }) => name === second.failure);
    }
    if (due === undefined) {
      if (this.points!.length < MOST_POINTS) this.points!.push({ site, failures, releases: undefined, origin: 0 });
    } else if (this.failedSites!.push(site) > ENDLESS_RETRIES + 100 * injection.calls) {
      this.retriedEndlessly = true;
      this.disarm();
    }
    return due;
  }
}
