import { isPromise, nodeGlobal } from '../base/realm.js';
import { nextTurn } from '../base/real-time.js';
import { type Flight, inFlight, runningFlight } from '../context/running.js';
import { Injector, type Interleaving } from '../faults/injector.js';
import { Clock } from '../time/clock.js';
import { Timeout } from '../time/timer.js';
import { Draws } from './draws.js';
import type { Ending } from './ending.js';
import { PendingWork } from './pending-work.js';

/** In which order the events of some calls come. */
export interface Order {
  /** How many may be in flight at once. */
  readonly limit: number;
  /** Wherever several events could come next, which one does. Beyond its end, and at 0, it is the plainest. */
  readonly choices: readonly number[];
  /** For each call, how long after the first event it starts at the earliest. */
  readonly startTimes?: readonly number[] | undefined;
}

/** The part of an environment that this needs. */
interface Surroundings {
  readonly clock: Clock;
  readonly pending: PendingWork;
  readonly injector: Injector;
  readonly enter: (code: () => unknown) => Ending;
  overlap: Overlap | undefined;
}

/** What a call gives when its `when` rules it out. */
export const RULED_OUT: unique symbol = Symbol('ruled out');

export interface FlyingCall extends Flight {
  readonly run: () => unknown;
  readonly draws: Draws;
  ending: Ending | undefined;
  /** On the subject's clock, from the first event. */
  startedAt: number;
  settledAt: number;
}

// A call may poll for what another holds, so immediates and file system calls get only this many turns in a row.
const MOST_BUSY_TURNS = { immediates: 20, requests: 400 };
const MOST_EVENTS = 200;
// Work that outlives the calls may go on for good.
const MOST_AFTER_THE_END = 200;

/** Some calls that are in flight at once. It holds the promises of wrapped functions, and chooses each next event. */
export class Overlap implements Interleaving {
  readonly calls: FlyingCall[];
  /** An event with no text is the end of its call. */
  readonly events: { call: number | undefined; text: string | undefined }[] = [];
  /** How many events could have come, at each choice that was made. */
  readonly widths: number[] = [];
  /** Resolves once all have settled. */
  readonly over: Promise<void>;
  /** How many events it has chosen. */
  turns = 0;
  readonly #environment: Surroundings;
  readonly #order: Order;
  readonly #began: number;
  readonly #held: (() => void)[] = [];
  #end: (() => void) | undefined;
  #started = 0;
  #busyTurns = 0;
  #afterTheEnd = 0;

  constructor(environment: Surroundings, calls: { random: number; run: () => unknown }[], order: Order) {
    const { clock, injector } = (this.#environment = environment);
    this.#order = order;
    this.#began = clock.elapsed;
    this.calls = calls.map(({ random, run }, index) => {
      const draws = new Draws();
      draws.seed(random);
      return { index, run, draws, ending: undefined, startedAt: 0, settledAt: 0 };
    });
    this.over = new Promise((resolve) => (this.#end = resolve));
    for (const time of order.startTimes ?? [])
      if (time > 0) new Timeout([() => {}, time], false, () => clock).startOn(clock);
    // Only calls that pass the injector can be held.
    if (!injector.armed) injector.arm();
    injector.interleaving = environment.overlap = this;
  }

  note(text: string | undefined, call = runningFlight()?.index): void {
    if (this.events.length < MOST_EVENTS) this.events.push({ call, text });
  }

  hold(site: string, result: unknown): unknown {
    if (!isPromise(result) || ![Promise, nodeGlobal.Promise].includes(result.constructor as never) || !this.#end)
      return result;
    const call = runningFlight()?.index;
    this.note(`calls ${site}`);
    const held = new Promise((resolve, reject) => {
      const holding = (how: string, settle: (outcome: unknown) => void) => (outcome: unknown) => {
        if (!this.#end) return settle(outcome);
        this.#held.push(() => {
          this.note(`${site} ${how}`, call);
          settle(outcome);
        });
      };
      result.then(holding('resolves', resolve), holding('rejects', reject));
    });
    return Object.assign(held, Object.fromEntries(Object.entries(result)));
  }

  /** Lets one thing happen. False if it is the clock's turn, or real time's; a clause if a call loops. */
  async next(): Promise<boolean | string> {
    const { pending, clock } = this.#environment;
    const busy = pending.requests.size > 0 ? 'requests' : pending.hasImmediates && 'immediates';
    const flying = this.calls.slice(0, this.#started).filter(({ ending }) => !ending).length;
    const [canStart, held] = [this.#canStart(), this.#held];
    const isOver = flying === 0 && this.#started === this.calls.length;
    if (!canStart && !isOver && held.length === 0) return false;
    if (busy && this.#busyTurns++ < MOST_BUSY_TURNS[busy]) return pending.progress().then(() => true);
    this.#busyTurns = 0;
    this.turns++;
    if (isOver && (held.length === 0 || this.#afterTheEnd++ > MOST_AFTER_THE_END)) {
      for (const settle of [...held.splice(0), this.#end!]) settle();
      this.#end = undefined;
    } else {
      const starts = Number(canStart && (this.#order.limit > 1 || held.length === 0));
      const waits = Number(held.length === 0 && flying > 0 && clock.next !== undefined);
      const choice = this.#choose(starts + held.length + waits);
      if (choice === starts + held.length) return false;
      if (choice >= starts) held.splice(choice - starts, 1)[0]!();
      else {
        // The next may start before any microtask has run, as in `Promise.all([a(), b()])`.
        do {
          const ending = this.#start(this.calls[this.#started++]!);
          if (ending.how === 'hung') return ending.why;
        } while (this.#order.limit > 1 && this.#canStart() && this.#choose(2) === 1);
      }
    }
    await nextTurn();
    return true;
  }

  #canStart(): boolean {
    const { limit, startTimes } = this.#order;
    const flying = this.calls.slice(0, this.#started).filter(({ ending }) => !ending).length;
    return this.#started < this.calls.length && flying < limit && this.#time >= (startTimes?.[this.#started] ?? 0);
  }

  get #time(): number {
    return this.#environment.clock.elapsed - this.#began;
  }

  #choose(width: number): number {
    return width < 2 ? 0 : (this.#order.choices[this.widths.push(width) - 1] ?? 0) % width;
  }

  #start(call: FlyingCall): Ending {
    const end = (ending: Ending): void => {
      [call.ending, call.settledAt] = [ending, this.#time];
      this.#environment.injector.signals?.end(call);
      this.#environment.pending.onTurn?.();
      this.note(undefined, call.index);
    };
    call.startedAt = this.#time;
    this.note('starts', call.index);
    const started = inFlight(call, () => this.#environment.enter(call.run));
    if (started.how === 'returned' && isPromise(started.value)) {
      started.value.then(
        (value: unknown) => end({ how: 'returned', value }),
        (error: unknown) => end({ how: 'threw', error }),
      );
    } else if (started.how !== 'hung') end(started);
    return started;
  }
}
