import { AsyncResource } from 'node:async_hooks';
import { realTimers } from '../base/real-time.js';
import { asHarness } from '../context/running.js';

/** A timer that a subject has started, on its clock or on Node's. */
export interface Timer {
  readonly delay: number;
  readonly repeats: boolean;
  /** On the subject's clock. */
  readonly due: number;
  readonly isPending: boolean;
  hasRef(): boolean;
  close(): unknown;
  /** Calls its callback now. */
  run(): void;
}

/** Where virtual timers wait. The function returned takes the timer out again. */
export interface TimerQueue {
  add(timer: Timeout): () => void;
}

const LONGEST_DELAY = 2 ** 31 - 1;

/** What `setTimeout` and `setInterval` give a subject. It outlives its clock where a module shares it. */
export class Timeout extends AsyncResource implements Timer {
  readonly callback: (...args: unknown[]) => unknown;
  delay: number;
  readonly repeats: boolean;
  due = 0;
  /** Tells apart the places from which timers are started, where that is needed. */
  origin = 0;
  readonly #args: unknown[];
  readonly #currentClock: () => TimerQueue | undefined;
  #stop: (() => void) | undefined;
  #state: 'referenced' | 'unreferenced' | 'closed' = 'referenced';

  constructor([callback, delay, ...args]: unknown[], repeats: boolean, currentClock: () => TimerQueue | undefined) {
    super('panic-check.Timeout');
    this.callback = callback as Timeout['callback'];
    this.delay = Number(delay) >= 1 && Number(delay) <= LONGEST_DELAY ? Math.trunc(Number(delay)) : 1;
    this.repeats = repeats;
    this.#args = args;
    this.#currentClock = currentClock;
  }

  get isPending(): boolean {
    return this.#stop !== undefined;
  }

  /** Starts it anew. With no clock it runs in real time, where it does not keep the process alive. */
  startOn(clock: TimerQueue | undefined): this {
    this.#stop?.();
    if (clock) this.#stop = clock.add(this);
    else {
      const real = asHarness(() =>
        realTimers[this.repeats ? 'setInterval' : 'setTimeout'](() => this.run(), this.delay),
      );
      real.unref();
      this.#stop = () => realTimers.clearTimeout(real);
    }
    return this;
  }

  run(): void {
    if (!this.repeats) this.#halt();
    this.runInAsyncScope(this.callback, this, ...this.#args);
  }

  refresh(): this {
    return this.#state === 'closed' ? this : this.startOn(this.#currentClock());
  }

  close(): this {
    this.#halt();
    this.#state = 'closed';
    return this;
  }

  hasRef(): boolean {
    return this.#state === 'referenced';
  }

  ref(): this {
    if (this.#state !== 'closed') this.#state = 'referenced';
    return this;
  }

  unref(): this {
    if (this.#state !== 'closed') this.#state = 'unreferenced';
    return this;
  }

  [Symbol.toPrimitive](): number {
    return this.asyncId();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  // Through these two, Node's own `clearTimeout` closes it, for code that kept that function.
  get _onTimeout(): unknown {
    return this.callback;
  }

  set _onTimeout(_none: unknown) {
    this.close();
  }

  get _destroyed(): boolean {
    return !this.isPending;
  }

  #halt(): void {
    this.#stop?.();
    this.#stop = undefined;
  }
}

/** Node has no public way to read these. */
type NodeTimeout = NodeJS.Timeout & { _destroyed: boolean; _idleTimeout: number; _repeat: number | null };

/** One of Node's own timers, as code gets that kept `setTimeout` from before the check. */
export function realTimer(resource: object, startedAt: number): Timer {
  const timeout = resource as NodeTimeout;
  return {
    delay: timeout._idleTimeout,
    repeats: timeout._repeat !== null,
    due: startedAt + Math.trunc(timeout._idleTimeout),
    get isPending(): boolean {
      return !timeout._destroyed;
    },
    hasRef: () => timeout.hasRef(),
    close: () => timeout.close(),
    run(): void {
      const { _onTimeout: callback, _timerArgs: args = [] } = resource as { _onTimeout: () => void; _timerArgs?: [] };
      timeout.close();
      callback.apply(timeout, args);
    },
  };
}
