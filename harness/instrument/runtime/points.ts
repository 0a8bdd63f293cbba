import { ambient } from '../../faults/ambient.js';
import type { Callable } from '../../faults/failure.js';
import { createFault } from '../../faults/injected-fault.js';
import type { Fallibility } from './fallibility.js';
import type { Spot } from './registry.js';

let exemptDepth = 0;

/** A `nothrow` statement vouches for whatever it calls, too. */
export function exempting<Value>(run: () => Value): Value {
  exemptDepth++;
  try {
    return run();
  } finally {
    exemptDepth--;
  }
}

export function isLive(spot: Spot): boolean {
  return ambient.injector !== undefined && exemptDepth === 0 && spot.place.site !== undefined;
}

function liveSite(spot: Spot): string | undefined {
  if (!isLive(spot)) return undefined;
  spot.met = 'site';
  return spot.place.site;
}

/** Throws if a fault is due here. Under `--sites all`, every place is taken to be able to fail. */
export function passPoint(spot: Spot, isDoubtful = false): void {
  const site = liveSite(spot);
  if (site !== undefined) ambient.injector!.ambientPoint(site, isDoubtful && !spot.table.everyCall);
}

/** For a place that is about to throw by itself, which shows that it can. */
export function passThrow(spot: Spot): void {
  if (isLive(spot)) ambient.injector!.ambientThrow(spot.place.site!);
}

/** Calls a function that may throw or, if it gives a promise, reject. */
export function callThroughPoint(
  spot: Spot,
  { as, isDoubtful, errorClass = Error }: Fallibility,
  fn: Callable,
  self: unknown,
  args: unknown[],
): unknown {
  const site = liveSite(spot);
  if (site === undefined) return Reflect.apply(fn, self, args);
  const error = errorClass === Error ? undefined : () => Object.setPrototypeOf(createFault(site), errorClass.prototype);
  return ambient.injector!.ambientCall(site, fn, self, args, {
    as,
    isDoubtful: isDoubtful && !spot.table.everyCall,
    error,
  });
}
