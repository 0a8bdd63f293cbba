import { nextTurn, now, processorTime } from '../base/real-time.js';
import type { Job, Plan, Task } from '../base/task.js';
import { running } from '../context/running.js';
import { finishesWithin } from './guard.js';
import type { Setup } from './setup.js';
import { RepeatJob, Subject } from './subject.js';

/** Thrown into a plan, once, when its time is up or the check is aborted. */
export class Stopped extends Error {}

/** Thrown by a plan that has to start again. */
export class Restart extends Error {}

// Short enough for signals and progress, long enough to make a guard's cost small.
const SLICE_MS = 20;
// After a loop, every further one costs a whole slice.
const SHORT_SLICE_MS = 3;

type Outcome = { value: unknown } | { error: unknown };

let queue: Promise<unknown> = Promise.resolve();

/** Concurrent checks take turns, so that whatever happens can be charged to one subject. */
function exclusively<T>(work: () => Promise<T>): Promise<T> {
  const done = queue.then(work);
  queue = done.catch(() => {});
  return done;
}

/** Runs a plan to its end, and survives the loops of its subjects. */
export function runPlan<T>(setup: Setup, start: () => Plan<T>, shouldStop: () => boolean = () => false): Promise<T> {
  return exclusively(async () => {
    try {
      for (;;) {
        const done = await new PlanRunner(setup, start(), shouldStop).run().catch((error: unknown) => {
          if (!(error instanceof Restart)) throw error;
        });
        if (done) return done.value;
      }
    } finally {
      setup.hangs.endPlan();
    }
  });
}

class PlanRunner<T> {
  readonly #setup: Setup;
  readonly #plan: Plan<T>;
  #shouldStop: () => boolean;
  /** What the plan is told next. */
  #outcome: Outcome = { value: undefined };
  /** The job in hand, and its task if that is waiting for a promise. */
  #job: Job<unknown> | undefined;
  #waiting: { task: Task<unknown>; promise: Promise<unknown> } | undefined;
  #done: { value: T } | undefined;

  constructor(setup: Setup, plan: Plan<T>, shouldStop: () => boolean) {
    this.#setup = setup;
    this.#plan = plan;
    this.#shouldStop = shouldStop;
  }

  /** Gives nothing if the plan itself was stopped by a guard, and has to start again. */
  async run(): Promise<{ value: T } | undefined> {
    const setup = this.#setup;
    for (let turnAt = now(); !this.#done; ) {
      setup.simulation.throwIfCancelled();
      if (this.#shouldStop() && 'value' in this.#outcome) {
        this.#outcome = { error: new Stopped() };
        this.#shouldStop = () => false;
      }
      if (setup.isAsync) {
        this.#takeJob();
        setup.hangs.beginJob('alone');
        if (this.#job) await this.#finishJob();
      } else {
        const before = processorTime();
        if (!this.#batch()) {
          setup.hangs.beginRepeat(processorTime() - before);
          await this.#abandonSubject();
          if (this.#job === undefined && !this.#done) return undefined;
        } else setup.hangs.beginJob('alone');
        if (this.#job) await this.#finishJob();
      }
      if (now() - turnAt < SHORT_SLICE_MS) continue;
      await nextTurn();
      turnAt = now();
    }
    return this.#done;
  }

  #takeJob(): void {
    const outcome = this.#outcome;
    const next = 'value' in outcome ? this.#plan.next(outcome.value) : this.#plan.throw(outcome.error);
    if (next.done) this.#done = { value: next.value };
    else this.#job = next.value;
  }

  /** Runs jobs under one guard, until the slice is over or a job has to wait. False if the guard stopped it. */
  #batch(): boolean {
    const { hangs, host } = this.#setup;
    const slice = hangs.hasLooped ? SHORT_SLICE_MS : SLICE_MS;
    const limit = slice + hangs.forBatch();
    host.onBusy?.(limit);
    hangs.beginJob('batched');
    const isFinished = finishesWithin(limit, () => {
      for (let time = now(), end = time + slice; time < end; ) {
        this.#takeJob();
        if (this.#job === undefined || !this.#startJob(this.#job)) return;
        const started = time;
        hangs.jobTook((time = now()) - started);
      }
    });
    if (!isFinished && this.#job === undefined) hangs.jobTook(limit);
    return isFinished;
  }

  /** False if the job has to wait. */
  #startJob(job: Job<unknown>): boolean {
    try {
      const task = job();
      const next = task.next();
      if (!next.done) {
        this.#waiting = { task, promise: next.value };
        return false;
      }
      this.#outcome = next;
    } catch (error) {
      this.#outcome = { error };
    }
    this.#job = undefined;
    return true;
  }

  async #finishJob(): Promise<void> {
    do {
      const [started, waiting] = [now(), this.#waiting];
      this.#waiting = undefined;
      try {
        this.#outcome = { value: await this.#complete(waiting?.task ?? this.#job!(), waiting?.promise) };
        this.#setup.hangs.jobTook(now() - started);
      } catch (error) {
        this.#outcome = { error };
      }
    } while ('error' in this.#outcome && this.#outcome.error instanceof RepeatJob);
    this.#job = undefined;
  }

  async #complete<Value>(task: Task<Value>, first?: Promise<unknown>): Promise<Value> {
    let next = first ? { done: false as const, value: first } : task.next();
    while (!next.done) {
      let outcome: Outcome;
      try {
        outcome = { value: await next.value };
      } catch (error) {
        outcome = { error };
      }
      next = 'value' in outcome ? task.next(outcome.value) : task.throw(outcome.error);
    }
    return next.value;
  }

  /** A guard skips `finally` blocks, so the subject that it stopped is closed here. */
  async #abandonSubject(): Promise<void> {
    running.caller = undefined;
    this.#waiting = undefined;
    const subject = Subject.alive;
    // Whatever its teardown meets, the repeated job meets again.
    if (subject) await this.#complete(subject.close()).catch(() => {});
  }
}
