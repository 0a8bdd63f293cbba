import { getEventListeners } from 'node:events';
import { type Flight, inFlight, runningFlight } from '../context/running.js';
import type { Callable, Failure } from './failure.js';
import { createFault } from './injected-fault.js';

export const ABORT: Failure = { name: 'abort', lasts: 'once' };
const BY_ABORT = [ABORT];

interface Made {
  readonly site: string;
  readonly controller: AbortController;
  readonly flight: Flight | undefined;
  /** `fetch` leaves its listener for the garbage collector to take off, which is no leak of the subject's. */
  readonly excused: Set<unknown>;
  isLive: boolean;
}

/** The abort signals of the running step. Each is a point wherever something else could run and abort it. */
export class Signals {
  readonly #visit: (site: string, failures: readonly Failure[]) => unknown;
  readonly #made: Made[] = [];

  constructor(visit: (site: string, failures: readonly Failure[]) => unknown) {
    this.#visit = visit;
  }

  /** The site of one that still has a listener. */
  get listenedTo(): string | undefined {
    const isListenedTo = ({ controller, excused }: Made): boolean =>
      getEventListeners(controller.signal, 'abort').some((listener) => !excused.has(listener));
    return this.#made.find(isListenedTo)?.site;
  }

  make(site: string): AbortSignal {
    const made: Made = {
      site,
      controller: new AbortController(),
      flight: runningFlight(),
      excused: new Set(),
      isLive: true,
    };
    const { signal } = made.controller;
    const add: Callable = (...args) => {
      if (new Error().stack?.split('\n', 5).some((frame) => frame.includes('node:internal/deps/undici')))
        made.excused.add(args[1]);
      return Reflect.apply(Reflect.get(EventTarget.prototype, 'addEventListener'), signal, args);
    };
    Object.defineProperty(signal, 'addEventListener', { value: add, writable: true, configurable: true });
    this.#made.push(made);
    this.#offer(made);
    return signal;
  }

  /** Passes a point of each signal whose call is pending. True if one was aborted. */
  offerAll(): boolean {
    return this.#made.filter((made) => this.#offer(made)).length > 0;
  }

  /** For a call that has settled, or for all. */
  end(flight?: Flight): void {
    for (const made of this.#made) if (flight === undefined || made.flight === flight) made.isLive = false;
  }

  #offer(made: Made): boolean {
    if (!made.isLive || !inFlight(made.flight, () => this.#visit(made.site, BY_ABORT))) return false;
    made.isLive = false;
    made.controller.abort(Object.assign(createFault(made.site), { name: 'AbortError' }));
    return true;
  }
}
