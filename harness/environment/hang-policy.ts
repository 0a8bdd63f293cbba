/** How likely a call is to hang: it has been seen to end, nothing points to a hang, nothing is known, or its fault has caused one. */
export type Risk = 'none' | 'low' | 'high' | 'known';

/**
 * How a job is run: under one guard with many others, by itself because it has to wait, or again because the guard
 * stopped its batch. After a spin, that batch had had the processor for as long as a loop is given.
 */
export type Pass = 'batched' | 'alone' | 'after a stop' | 'after a spin';

/** What a pending promise may be waiting for, in real time. */
export type WaitingFor = 'nothing' | 'something open' | 'a real timer' | 'the disk';

/**
 * Which calls of a job that runs alone get a guard, which costs as much as a whole trial: none, since a parent process
 * can stop any loop; all that have not been seen to end; those of high risk; and again all, for good.
 */
type Trust = 'supervised' | 'wary' | 'trusting' | 'looped';

// A loop may fill memory at a gigabyte a second.
const LOOP_MS = 250;
const PROMISE_MS = 2000;
// A disk may stall for seconds on a busy machine.
const DISK_FACTOR = 10;
// A timer ends, but real ones cannot be waited for until 10,000 have fired.
const REAL_TIMER_MS = 10_000;
// Time for something that cannot be seen from here, such as another thread, to settle a promise.
const GRACE_MS = 50;
// To stop sound code skips its `finally` blocks, so a batch is given time for any pause of a busy machine.
// In a worker less is at stake: whatever looks like damage there is tried again in a fresh process.
const BATCH_MS = { inProcess: 700, inWorker: 300 };
// A job that has just spun for a whole batch is repeated only to learn which of its calls it was.
const SECOND_LOOK_MS = 40;
// Once a site is known to cause hangs, its further hangs need not be waited out.
const BRIEF = { loop: 5, batch: 8, promise: 40 };
// The first calls load modules and compile code.
const ASSUMED_AT_FIRST_MS = 200;
// About the first ten scenarios of an async subject.
const CALLS_UNTIL_TRUSTED = 2000;
const MOST_STRETCH = 16;

/** How much real time a call gets before it counts as hung. It is told what happened, and reads no clock itself. */
export class HangPolicy {
  /** The user's own limit, which nothing here shortens or stretches. */
  readonly timeout: number | undefined;
  readonly #batchMs: number;
  readonly #stuckMs: number;
  readonly #hungSites = new Set<string>();
  #trust: Trust;
  #guardedCalls = 0;
  #job = { pass: 'batched' as Pass, stretch: 1, hasHung: false };
  /** Whether what settles promises can be seen. Once it could not, no promise is known to be stuck. */
  #wakers: 'seen' | 'hidden' = 'seen';
  /** Limits grow with the slowest job of this plan and the last. */
  #slowest = { last: ASSUMED_AT_FIRST_MS, current: 0 };

  constructor(timeout: number | undefined, isSupervised: boolean, stuckMs = PROMISE_MS) {
    this.#stuckMs = stuckMs;
    this.timeout = timeout;
    this.#trust = isSupervised ? 'supervised' : 'wary';
    this.#batchMs = isSupervised ? BATCH_MS.inWorker : BATCH_MS.inProcess;
  }

  get hasLooped(): boolean {
    return this.#trust === 'looped';
  }

  get hasHiddenWakers(): boolean {
    return this.#wakers === 'hidden';
  }

  /** For a worker that is to name a loop itself, and not be ended for it. */
  distrust(): void {
    if (this.#trust === 'supervised') this.#trust = 'wary';
  }

  noteHungSite(operation: string, site: string): void {
    this.#hungSites.add(`${operation}\0${site}`);
  }

  riskAt(operation: string, site: string): Risk {
    return this.#hungSites.size > 0 && this.#hungSites.has(`${operation}\0${site}`) ? 'known' : 'high';
  }

  beginJob(pass: Pass): void {
    this.#job = { pass, stretch: 1, hasHung: false };
  }

  /** For the job that was running when a batch was stopped, which had had this much processor time. */
  beginRepeat(processorMs: number): void {
    this.beginJob(processorMs >= LOOP_MS ? 'after a spin' : 'after a stop');
  }

  jobTook(milliseconds: number): void {
    if (milliseconds > this.#slowest.current && !this.#job.hasHung) this.#slowest.current = milliseconds;
  }

  endPlan(): void {
    this.#slowest = { last: this.#slowest.current, current: 0 };
  }

  /** For one job of a batch. Running out is no verdict: the job is then repeated call by call. */
  forBatch(): number {
    if (this.hasLooped && this.timeout === undefined) return this.#atLeast(BRIEF.batch, 2);
    return Math.max(this.timeout ?? 0, this.#atLeast(this.#batchMs, 10));
  }

  /** Whether a call that is about to be made gets a guard of its own. */
  guards(risk: Risk): boolean {
    const { pass } = this.#job;
    if (pass !== 'alone') return pass !== 'batched';
    if (risk === 'none' || this.#trust === 'supervised') return false;
    if (this.#trust === 'wary' && ++this.#guardedCalls > CALLS_UNTIL_TRUSTED) this.#trust = 'trusting';
    return risk !== 'low' || this.#trust !== 'trusting';
  }

  forLoop(risk: Risk, hasFault: boolean): number {
    const { pass, stretch } = this.#job;
    if (this.timeout !== undefined) return this.timeout;
    if (risk === 'known') return stretch * this.#atLeast(BRIEF.loop, 1);
    if (pass !== 'after a spin') return stretch * this.#atLeast(LOOP_MS, 10);
    return stretch * this.#atLeast(hasFault ? SECOND_LOOK_MS : LOOP_MS, 3);
  }

  /** Whether a call that its guard stopped is a loop. If it had hardly had the processor, its job gets more time. */
  isLoop(limit: number, processorMs: number): boolean {
    const { stretch } = this.#job;
    if (processorMs < limit / stretch / 2 && this.timeout === undefined && stretch < MOST_STRETCH) {
      this.#job.stretch *= 4;
      return false;
    }
    this.#trust = 'looped';
    this.noteHang();
    return true;
  }

  noteHang(): void {
    this.#job.hasHung = true;
  }

  /** A promise was settled while it seemed to wait for nothing. */
  noteHiddenWaker(): void {
    this.#wakers = 'hidden';
  }

  /** How long a promise may be pending. */
  forPromise(waitingFor: WaitingFor, risk: Risk = 'high', hasFault = false): number {
    const usual = this.timeout ?? (risk === 'known' ? this.#atLeast(BRIEF.promise, 2) : PROMISE_MS);
    if (waitingFor === 'the disk') return DISK_FACTOR * (this.timeout ?? PROMISE_MS);
    if (waitingFor === 'a real timer') return this.timeout ?? REAL_TIMER_MS;
    if (waitingFor === 'something open' || this.#wakers === 'hidden') return usual;
    // In a clean run a promise that waits for nothing is an error, or else the proof that something unseen is at work.
    if (!hasFault) return Math.min(usual, this.#stuckMs);
    return risk === 'known' ? 0 : GRACE_MS;
  }

  #atLeast(floor: number, factor: number): number {
    return Math.ceil(Math.max(floor, factor * Math.max(this.#slowest.last, this.#slowest.current)));
  }
}
