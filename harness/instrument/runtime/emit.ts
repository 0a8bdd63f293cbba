import { EventEmitter } from 'node:events';
import type { Callable } from '../../faults/failure.js';
import { isHandedIn } from './fallibility.js';
import { onlyRejects, ownerOf } from './owners.js';
import { isLive, passPoint } from './points.js';
import type { Spot } from './registry.js';

const { emit, rawListeners, removeListener } = EventEmitter.prototype as unknown as Record<string, Callable>;

export const EMIT = emit!;

/** Each foreign listener is a point. They cannot be wrapped, so a fault does here what `emit` would have done by then. */
export function passListeners(spot: Spot, emitter: unknown, [type, ...args]: unknown[]): void {
  if (!isLive(spot)) return;
  const entries = rawListeners!.call(emitter, type) as (Callable & { listener?: Callable })[];
  for (const [index, entry] of entries.entries()) {
    const listener = entry.listener ?? entry;
    // The rejection of an async listener does not reach the caller of `emit`.
    if (ownerOf(listener) !== 'foreign' || onlyRejects(listener)) continue;
    try {
      passPoint(spot, !isHandedIn(spot, listener));
    } catch (fault) {
      for (const earlier of entries.slice(0, index)) Reflect.apply(earlier, emitter, args);
      // One that was added by `once` is removed before it is called.
      if (listener !== entry) removeListener!.call(emitter, type, entry);
      throw fault;
    }
  }
}
