import { errorPathTimers, type Timer } from '../context/activity.js';
import { carriesFault } from '../faults/injected-fault.js';

const MOST_KEPT = 10_000;

/** Timers that have outlived a subject with a fault. Any of them may throw that fault again. */
export class LeftoverTimers {
  /** Whether an error path has started a timer that is too long to wait for. */
  hasUnawaited = false;
  readonly #longest: number;
  #awaited: Timer[] = [];

  /** Those that are due within `longest` milliseconds are waited for at the end of the check. */
  constructor(longest: number) {
    this.#longest = longest;
  }

  get arePending(): boolean {
    return this.#awaited.some((timer) => !timer._destroyed);
  }

  add(timers: Timer[]): void {
    for (const timer of timers) {
      if (timer._repeat === null && timer.hasRef() && timer._idleTimeout! <= this.#longest) this.#awaited.push(timer);
      else if (errorPathTimers.has(timer)) {
        this.hasUnawaited = true;
        muffle(timer);
      }
    }
    if (this.#awaited.length > MOST_KEPT)
      this.#awaited = this.#awaited.filter((timer) => !timer._destroyed).slice(-MOST_KEPT / 2);
  }

  /** For when the handlers are put back before all have fired. */
  muffleAll(): void {
    for (const timer of this.#awaited) if (!timer._destroyed) muffle(timer);
  }
}

/** An injected fault must not end the process after its check is over. Any other error still does. */
function muffle(timer: Timer): void {
  const callback = timer._onTimeout;
  if (!callback) return;
  timer._onTimeout = function (this: unknown, ...args): void {
    try {
      callback.apply(this, args);
    } catch (error) {
      if (!carriesFault(error)) throw error;
    }
  };
}
