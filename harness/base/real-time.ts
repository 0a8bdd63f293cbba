import { performance } from 'node:perf_hooks';
import timers from 'node:timers';
import { oncePerProcess } from './realm.js';

/** Taken as the first copy loads, so that neither the virtual clock nor a test's fake timers can stop the harness's own. */
export const realTimers = oncePerProcess('timers', () => ({ ...timers }));
const { setImmediate, setTimeout, clearTimeout } = realTimers;

export const now: () => number = oncePerProcess('now', () => performance.now.bind(performance));

/** In milliseconds, over all the threads of the process. */
export function processorTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Resolves once all microtasks and ticks have run, and Node has dealt with unhandled rejections. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => void setImmediate(resolve));
}

/** `onWaiting` is handed a function that ends the sleep early. */
export function sleep(milliseconds: number, onWaiting?: (wake: () => void) => void): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds);
    onWaiting?.(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}

/** Blocks until the clock has moved on, so that a time that a subject keeps shows as a difference between runs. */
export function letTimePass(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}
