import { ambient } from '../../faults/ambient.js';
import type { Callable } from '../../faults/failure.js';
import { onlyRejects } from './owners.js';
import type { Spot } from './registry.js';

const BY_REJECTION = { as: 'rejection' } as const;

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

function liveSite(spot: Spot): string | undefined {
  if (ambient.injector === undefined || exemptDepth > 0 || spot.place.site === undefined) return undefined;
  spot.met = 'site';
  return spot.place.site;
}

/** Throws if a fault is due here, as an error of the class that this place would really throw. */
export function passPoint(spot: Spot, errorClass?: ErrorConstructor): void {
  const site = liveSite(spot);
  if (site === undefined) return;
  try {
    ambient.injector!.ambientPoint(site);
  } catch (fault) {
    const isFault = fault instanceof Error && fault.name === 'InjectedFault';
    throw isFault && errorClass && errorClass !== Error ? Object.setPrototypeOf(fault, errorClass.prototype) : fault;
  }
}

/** Calls someone else's function, which may throw or, if it gives a promise, reject. */
export function callThroughPoint(spot: Spot, fn: Callable, self: unknown, args: unknown[]): unknown {
  const site = liveSite(spot);
  if (site === undefined) return Reflect.apply(fn, self, args);
  return ambient.injector!.ambientCall(site, fn, self, args, onlyRejects(fn) ? BY_REJECTION : undefined);
}
