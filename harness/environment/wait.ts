import { duration } from '../base/duration.js';
import { nextTurn, now, realTimers } from '../base/real-time.js';
import { Timeout } from '../time/timer.js';
import type { Environment } from './environment.js';
import type { Risk } from './hang-policy.js';
import { activeResources } from './pending-work.js';
import { isFake } from './routes.js';

const MOST_TIMERS = 10_000;
// Injected faults take no time, so a retry that a timer ends would else be taken for an endless one.
const RETRIES_UNTIL_TIME_PASSES = 200;
// Work that is known to end is not overtaken by a timer this soon, so that a busy machine changes nothing.
const HEAD_START_MS = { request: 1000, immediate: 50 };
// After this long with no input, what is open is taken to be idle.
const SILENCE_MS = { usual: 2000, long: 10_000 };

/** Decides, while a call is pending, whether the clock jumps or real time has to pass, and when the call has hung. */
export class Wait {
  readonly #environment: Environment;
  readonly #risk: Risk;
  readonly #began: number;
  #fired = 0;
  /** How many of some calls that overlap have settled. */
  #settled = 0;
  /** In real time: when the clock last jumped, when input last came, and since when there has been work, or none. */
  #jumpedAt = now();
  #inputAt = this.#jumpedAt;
  #busySince: number | undefined;
  #quietSince: number | undefined;

  constructor(environment: Environment, risk: Risk) {
    this.#environment = environment;
    this.#risk = risk;
    this.#began = environment.clock.elapsed;
  }

  /** How long the subject has waited of its own accord, by this time on its clock. */
  waitedBy(time: number): number {
    return Math.max(0, time - Math.max(this.#began, this.#environment.advancingTo));
  }

  /** Lets one thing happen. Gives a clause instead if the call has hung. */
  async next(): Promise<string | undefined> {
    const environment = this.#environment;
    const { clock, simulation } = environment;
    simulation.throwIfCancelled();
    const timer = clock.next;
    if (timer === undefined) return this.#inRealTime();
    if (await this.#holdBack(timer)) return undefined;
    const { timeout } = simulation.hangs;
    if (timeout !== undefined && this.waitedBy(timer.due) > timeout) {
      return `has not settled after ${duration(timeout)}, the "timeout" that was set (a timer of ${duration(timer.delay)} is running)`;
    }
    // The number of timers bounds each call, and not all of those that overlap together.
    const settled = environment.overlap?.calls.filter(({ ending }) => ending).length ?? 0;
    if (settled > this.#settled) [this.#settled, this.#fired] = [settled, 0];
    if (timer.due > environment.advancingTo && this.#fired++ >= MOST_TIMERS) {
      return `never settles: ${MOST_TIMERS.toLocaleString('en-US')} timers have fired, over ${duration(this.waitedBy(clock.elapsed))}`;
    }
    // From a turn of its own, so that ticks and microtasks follow in the order that they would.
    realTimers.setImmediate(() => clock.next === timer && environment.runTimer());
    await nextTurn();
    this.#jumpedAt = now();
    return undefined;
  }

  /** Lets real time pass instead, if real work is pending and the timer's delay has not really passed yet. */
  async #holdBack(timer: Timeout): Promise<boolean> {
    const { clock, pending, simulation, advancingTo, freshTimers, injector } = this.#environment;
    const { hangs, heldTimers } = simulation;
    const time = now();
    const reallyDue = this.#jumpedAt + timer.due - clock.elapsed;
    const hasRequests = pending.requests.size > 0;
    const isAfterRealTimer = pending.timers.some((real) => real.hasRef() && !real.repeats && real.due <= timer.due);
    if (hasRequests || isAfterRealTimer || pending.hasImmediates) {
      const isRetrying = injector.armed && (injector.failedSites?.length ?? 0) > RETRIES_UNTIL_TIME_PASSES;
      if (isRetrying && !hasRequests && !isAfterRealTimer) return false;
      const since = (this.#busySince ??= time);
      const earliest = isAfterRealTimer ? Infinity : since + HEAD_START_MS[hasRequests ? 'request' : 'immediate'];
      const latest = since + SILENCE_MS[hasRequests || isAfterRealTimer ? 'long' : 'usual'];
      if (time >= Math.min(Math.max(reallyDue, earliest), latest)) return false;
      await this.#progress();
      return true;
    }
    this.#busySince = undefined;
    if (timer.due <= advancingTo || time >= reallyDue || !(hangs.hasHiddenWakers || pending.mayGetInput)) return false;

    // An open socket does not tell whether an answer is on its way. But the timers of one place are mostly alike:
    // deadlines, during which input comes, or plain pauses, which need to be waited out only once.
    // The timer that the call started last tells what it is waiting for, though a library's own may be due sooner.
    const { origin } =
      freshTimers.findLast((each): each is Timeout => each instanceof Timeout && each.isPending && each.hasRef()) ??
      timer;
    const held = heldTimers.get(origin) ?? heldTimers.set(origin, { milliseconds: 0, hasMetInput: false }).get(origin)!;
    const silence = held.hasMetInput ? time - this.#inputAt : held.milliseconds;
    if (silence >= SILENCE_MS[pending.hasHandles || hangs.timeout !== undefined ? 'long' : 'usual']) return false;
    if (await pending.progress(reallyDue - time)) [held.hasMetInput, this.#inputAt] = [true, now()];
    held.milliseconds += now() - time;
    if (held.hasMetInput) simulation.seen.add('real wait');
    return true;
  }

  async #inRealTime(): Promise<string | undefined> {
    const { pending, simulation, hasFailed } = this.#environment;
    const { hangs } = simulation;
    const { timers } = pending;
    const isIdle =
      timers.length + pending.requests.size === 0 && !pending.hasImmediates && !pending.hasHandles && !pending.hasJobs;
    const isQuiet = isIdle && activeResources().length === 0;
    const quietSince = (this.#quietSince = isQuiet ? (this.#quietSince ?? now()) : undefined);
    const [delay] = timers.flatMap(({ repeats, delay }) => (repeats ? [] : delay)).sort((a, b) => a - b);
    const waitingFor = isQuiet
      ? 'nothing'
      : pending.requests.size > 0
        ? 'the disk'
        : delay
          ? 'a real timer'
          : 'something open';
    const limit = hangs.forPromise(waitingFor, isIdle ? this.#risk : 'high', hasFailed);
    const isLate = now() - (quietSince ?? this.#jumpedAt) >= limit;
    // Even when it is late: the machine may have held up this process, with the answer already there.
    const hasRun = await this.#progress(limit);
    if (hasRun && isQuiet) hangs.noteHiddenWaker();
    if (!isLate || (hasRun && isQuiet)) return undefined;
    const fake = isFake(setTimeout) ? ' (fake timers are on, and the check does not advance them)' : '';
    if (isQuiet) return `never settles: nothing is left that could settle its promise${fake}`;
    const clause = delay
      ? ` (a real timer of ${duration(delay)} is running: if it only waits for that, raise "timeout")`
      : '';
    return `has not settled after ${duration(hangs.forPromise(waitingFor))}${clause || fake}`;
  }

  #progress(most?: number): Promise<boolean> {
    const { pending, simulation } = this.#environment;
    if (!pending.hasImmediates) simulation.seen.add('real wait');
    return pending.progress(most);
  }
}
