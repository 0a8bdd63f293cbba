import { createRequire } from 'node:module';
import type * as FakeTimers from '@sinonjs/fake-timers';
import { asHarness } from '../context/running.js';
import type { Timeout, TimerQueue } from './timer.js';

// Code that waits by reading the clock in a loop has to see it move. Few other steps read it this often.
const READS_UNTIL_IT_MOVES = 1000;
const READS_A_MILLISECOND = 100;

let fakeClock: FakeTimers.Clock | undefined;

/** One serves each subject in turn, since a new one costs as much as a small trial. Most checks never load it. */
function emptyQueue(): FakeTimers.Clock {
  fakeClock ??= asHarness(() =>
    (createRequire(import.meta.url)('@sinonjs/fake-timers') as typeof FakeTimers).createClock(0),
  );
  fakeClock.reset();
  return fakeClock;
}

/** The virtual time of one subject, in milliseconds from its start, and the timers that wait for it. */
export class Clock implements TimerQueue {
  elapsed = 0;
  /** How often the running step has read it. */
  reads = 0;
  /** Called before it moves. */
  onMove: (() => void) | undefined = undefined;
  #queue: FakeTimers.Clock | undefined;
  #timers: Map<number, Timeout> | undefined;

  get timers(): Timeout[] {
    return this.#timers ? [...this.#timers.values()] : [];
  }

  /** The timer that is due first. */
  get next(): Timeout | undefined {
    return this.#timers?.get(this.#queue!.timerHeap?.peek()?.id ?? -1);
  }

  get isReadInALoop(): boolean {
    return this.reads >= READS_UNTIL_IT_MOVES;
  }

  read(): number {
    if (++this.reads % READS_A_MILLISECOND === 0 && this.isReadInALoop) this.moveTo(this.elapsed + 1);
    return this.elapsed;
  }

  /** Runs no timer, and never goes back. */
  moveTo(time: number): void {
    if (time <= this.elapsed) return;
    this.onMove?.();
    this.elapsed = time;
  }

  add(timer: Timeout): () => void {
    const [queue, timers] = [(this.#queue ??= emptyQueue()), (this.#timers ??= new Map())];
    const fire = (): void => {
      this.moveTo(timer.due);
      if (timer.repeats) timer.startOn(this);
      timer.run();
    };
    timer.due = this.elapsed + timer.delay;
    // Set from a moment before, since the queue, like Node, knows neither a delay of 0 nor one of months.
    queue.now = timer.due - 1;
    const id = Number(queue.setTimeout(fire, 1));
    timers.set(id, timer);
    return () => {
      if (timers.delete(id)) queue.clearTimeout(id);
    };
  }

  /** Jumps to the next timer and runs it. Throws what that throws. */
  runNext(): void {
    this.#queue!.next();
  }
}
