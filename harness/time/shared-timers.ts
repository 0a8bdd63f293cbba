// A module may share one endless timer among all its users. It belongs to whichever subject started it, and the others
// need it too. A subject's own poller looks the same, until a second subject leaves one with the same code.

import { ownerOf } from '../context/running.js';
import { sourceOf } from '../state/class-info.js';
import type { Clock } from './clock.js';
import type { Timeout } from './timer.js';

let shared: Timeout[] = [];
const leftByEachSubject = new Set<string>();

/** Takes the timers that are still pending when a subject is done with. */
export function keepShared(timers: Timeout[]): void {
  if (timers.length + shared.length === 0) return;
  const owners = new Map<string, unknown>();
  for (const timer of timers) {
    const code = sourceOf(timer.callback);
    if (!owners.has(code)) owners.set(code, ownerOf(timer));
    else if (owners.get(code) !== ownerOf(timer)) leftByEachSubject.add(code);
  }
  // One that is refreshed from outside a subject runs in real time, and stays there.
  shared = timers.filter((timer) => !leftByEachSubject.has(sourceOf(timer.callback)));
}

export function isShared(timer: Timeout): boolean {
  return shared.includes(timer);
}

/** Starts them afresh for the next subject or, with no clock, in real time for whoever uses their modules next. */
export function restartShared(clock: Clock | undefined): void {
  for (const timer of shared) if (timer.isPending) timer.startOn(clock);
}
