// What limiters and pools share: calls that each run a job in one of a number of slots.

import { CheckError } from '../../harness/base/check-error.js';
import { mustBe } from '../../harness/base/mistakes.js';
import type { Defaults } from '../../harness/base/options.js';
import type { Faults } from '../../harness/environment/faults.js';
import { type Closable, Monitor, quiet, type Rule } from './monitor.js';
import { show } from './rules.js';

// Each call that overlaps is failed in turn, so the work grows with the square of their number.
const MOST_SLOTS = 16;
// How long to wait for the slots to fill. Callers that gave up are replaced before each wait.
const WAITS_MS = { first: [100, 900], virtual: 9000, forEachSlot: 90_000 };
// How long to wait for one job too many, at least and at most.
const SURPLUS_MS = { real: 1, virtual: 20, most: 1000 };
// Longer than callers commonly wait in line.
const OUTLAST_MS = 61_000;

const RUNS_ONCE: Rule = {
  kind: 'invariant',
  about: 'runs once',
  hint: 'Take a job out of the line before it starts, and try again only the job that failed.',
  cure: 'Call the job once for each call.',
};

export const mustBeSlots = (value: unknown, what: string, or = ''): string[] =>
  mustBe(
    Number.isInteger(value) && Number(value) >= 1 && Number(value) <= MOST_SLOTS,
    what,
    `a whole number from 1 to ${MOST_SLOTS}${or}`,
    value,
  );

/** Steps have no arguments, so scenarios differ mostly in how they overlap, and short ones do. */
export const sizeFor = (overlap: number, work: number): Defaults => ({
  runs: Math.max(4, Math.min(10, Math.round(work / overlap ** 2))),
  steps: 4,
});

export type Outcome = { readonly value: unknown } | { readonly error: unknown };

/** One call, and how its job went. */
export class Call {
  readonly startedAt = performance.now();
  readonly signal: AbortSignal | undefined;
  /** Its job does not end before this has settled. */
  readonly hold: Promise<void> | undefined;
  isRunning = false;
  isSettled = false;
  /** Of the latest run of its job that has ended. */
  ofJob: Outcome | undefined = undefined;

  constructor(signal?: AbortSignal, hold?: Promise<void>) {
    this.signal = signal;
    this.hold = hold;
  }

  /** A job that its caller has given up on has no claim to a slot. */
  get holdsSlot(): boolean {
    return this.isRunning && !this.isSettled && !this.signal?.aborted;
  }
}

/** What is wrong with a call that resolves, unless its job has succeeded. */
export function falseSuccess({ ofJob }: Call, value: unknown): string | undefined {
  const resolves = `a call resolves with ${show(value)}`;
  if (ofJob === undefined) return `${resolves} before its job has ended`;
  return 'error' in ofJob ? `${resolves}, though its job failed` : undefined;
}

export abstract class SlotMonitor<Adapter extends Closable> extends Monitor<Adapter> {
  protected readonly slots: number;
  protected readonly calls: Call[] = [];

  constructor(faults: Faults, slots: number) {
    super(faults);
    this.slots = slots;
  }

  /** Judges the rules that take a subject of their own. */
  abstract probe(): Promise<void>;

  /** Keeps one call in line for long, and counts the slots if it gives up. False if that cannot be tried here. */
  async outlastWaiter(): Promise<boolean> {
    const { slots, environment, calls } = this;
    if (slots === Infinity || !environment.isVirtual || calls.length > 0) return false;
    await this.probe();
    this.throwIfBroken();
    const earlier = calls.length;
    await this.fill(slots + 1, OUTLAST_MS);
    const hasGivenUp = calls.slice(earlier).some(({ ofJob, isRunning }) => !ofJob && !isRunning);
    const running = hasGivenUp ? await this.fill() : slots;
    // What becomes of a job that takes this long is the subject's own choice.
    this.forgetBroken();
    if (running >= slots) return true;
    // As a broken rule it would send the check to the real clock, where nobody waits this long.
    throw new CheckError(
      'clean-run',
      `With no fault injected, a slot is lost once a call has timed out in line: ${running} of ${slots} are left.\n` +
        'Take such a call out of the line, or the next free slot is handed to it and never comes back.',
    );
  }

  /** Makes a call whose job is held. */
  protected abstract callHeld(hold: Promise<void>): Promise<void>;

  protected get running(): Call[] {
    return this.calls.filter(({ holdsSlot }) => holdsSlot);
  }

  /** Such as `open`, or a site of the spec's own: the store behind a lock, or a commit. */
  protected get hasOtherSiteFailed(): boolean {
    return this.failedSites.some((site) => site !== 'job' && site !== 'signal');
  }

  /** Gives `start` the job of a call, which fails by a throw and by a rejection, and waits for the call. */
  protected async make(call: Call, start: (job: () => Promise<string>) => unknown): Promise<Outcome> {
    const result = `the result of job ${this.calls.push(call)}`;
    const body = this.faults.wrap('job', () => Promise.resolve(call.hold).then(() => result));
    const end = (outcome: Outcome): void => void ([call.isRunning, call.ofJob] = [false, outcome]);
    const fail = (error: unknown): never => {
      end({ error });
      throw error;
    };
    const job = (): Promise<string> => {
      // A held job may have timed out, which is a reason to try it again.
      if (call.ofJob && 'value' in call.ofJob && !call.hold && !this.hasOtherSiteFailed)
        this.breaks(RUNS_ONCE, 'a job is run again after it has succeeded');
      call.isRunning = true;
      this.changed();
      try {
        return body().then((value) => (end({ value }), value), fail);
      } catch (error) {
        return fail(error);
      }
    };
    this.pending++;
    try {
      return { value: await start(job) };
    } catch (error) {
      return { error };
    } finally {
      call.isSettled = true;
      this.pending--;
    }
  }

  /** Holds the jobs of `calls` calls at once while time passes, and gives the number that run. */
  protected async fill(calls = this.slots + 1, thenHoldMs = 0): Promise<number> {
    const { slots, environment } = this;
    const { first, virtual, forEachSlot } = WAITS_MS;
    const waits = environment.isVirtual ? [...first, virtual, ...Array<number>(slots).fill(forEachSlot)] : first;
    let release!: () => void;
    const hold = new Promise<void>((resolve) => (release = resolve));
    const [began, earlier] = [performance.now(), this.pending];
    const made: Promise<void>[] = [];
    let most = 0;
    for (const wait of waits) {
      for (let left = calls + earlier - this.pending; left > 0; left--) made.push(this.callHeld(hold).catch(() => {}));
      await this.waitFor(() => this.running.length >= slots, wait);
      // A job that has timed out may be followed by the next before its call is seen to settle.
      await quiet();
      if ((most = Math.max(most, this.running.length)) >= slots) break;
    }
    if (most === slots && calls > slots) {
      // Where starts are spaced, one more would come about as soon as the last.
      const least = environment.isVirtual ? SURPLUS_MS.virtual : SURPLUS_MS.real;
      await this.waitFor(() => false, Math.min(Math.max(least, performance.now() - began), SURPLUS_MS.most));
      await quiet();
      most = Math.max(most, this.running.length);
    }
    if (thenHoldMs > 0) await this.faults.advance(thenHoldMs);
    release();
    if (most >= slots) await Promise.all(made);
    return most;
  }
}

/** The probe of one target. Timers that poll make a long wait slow, so only its first fresh subject gets one. */
export function slotProbe(): (monitor: SlotMonitor<Closable>) => Promise<void> {
  let hasOutlasted = false;
  return async (monitor) => {
    if (!hasOutlasted && (await monitor.outlastWaiter())) hasOutlasted = true;
    else await monitor.probe();
  };
}
