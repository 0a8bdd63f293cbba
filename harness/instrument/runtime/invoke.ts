// The slow way to make a call: taken while a step is armed, to learn whether the call is a site.
import { types } from 'node:util';
import { ambient } from '../../faults/ambient.js';
import type { Callable } from '../../faults/failure.js';
import { harnessOwn } from '../../state/stand-ins.js';
import { CALLBACK_POSITIONS, fileModuleOf, standsInForGlobal } from './built-ins.js';
import { DATA_CALLS } from './data-calls.js';
import { EMIT, passListeners } from './emit.js';
import { fallibilityOf, fallibilityOnData } from './fallibility.js';
import { isDatabaseCall } from './node-calls.js';
import { type Call, nameOf, noteDerived, type Owner, ownerOf, targetOf } from './owners.js';
import { callThroughPoint, exempting, isLive, passPoint } from './points.js';
import type { Spot } from './registry.js';
import type { WriteLog } from './write-log.js';

const { call: CALL, apply: APPLY } = Function.prototype as unknown as Record<string, Callable>;

/** Promises that instrumented code passed to itself. Any other that arrives as an argument is someone else's. */
export const ownPromises = harnessOwn(new WeakSet<object>());

export function invoke(spot: Spot, given: Call, log: WriteLog | undefined): unknown {
  if (typeof given.fn !== 'function') {
    throw new TypeError(`${spot.place.callee} is not a ${given.constructs ? 'constructor' : 'function'}`);
  }
  const call = direct(given);
  if (ambient.injector) spot.met ??= 'no site';
  const result = spot.place.exempt ? exempting(() => dispatch(spot, call, log)) : dispatch(spot, call, log);
  noteDerived(call.fn, call.self, call.args, result);
  log?.returned(call, result);
  return result;
}

/** `f.call(o)` and its kin are calls of `f`. */
function direct(call: Call): Call {
  const { fn, self, args } = call;
  if (call.constructs) return call;
  const [target, receiver, list] =
    fn === Reflect.apply ? args : [self, args[0], fn === CALL ? args.slice(1) : (args[1] ?? [])];
  if ((fn !== CALL && fn !== APPLY && fn !== Reflect.apply) || typeof target !== 'function' || Object(list) !== list)
    return call;
  return direct({
    fn: target as Callable,
    self: receiver,
    args: Reflect.apply(Array.of, [], list as unknown[]),
    constructs: false,
  });
}

function dispatch(spot: Spot, call: Call, log: WriteLog | undefined): unknown {
  const { fn, self, args } = call;
  const run: Callable = call.constructs ? (...values) => Reflect.construct(fn, values) : fn;
  const owner = ownerOfCall(call);
  if (owner === 'wrapped') return Reflect.apply(run, self, args);
  if (owner === 'own') notePromises(spot, args);
  if (owner === 'built-in') {
    log?.beforeCall(spot, call);
    for (const index of CALLBACK_POSITIONS.get(nameOf(fn)) ?? []) {
      if (index < args.length) args[index] = fallibleCallback(spot, args[index]);
    }
  }
  if (!isLive(spot)) return Reflect.apply(run, self, args);
  const fallibility =
    owner === 'foreign'
      ? fallibilityOf(spot, call)
      : owner === 'built-in' && (isDatabaseCall(call) ? {} : fallibilityOnData(spot, fn, args));
  if (fallibility) return callThroughPoint(spot, fallibility, run, self, args);
  if (spot.table.everyCall) passPoint(spot);
  else if (fn === EMIT) passListeners(spot, self, args);
  return Reflect.apply(run, self, args);
}

function ownerOfCall({ fn, self }: Call): Owner {
  const owner = ownerOf(fn);
  if (owner !== 'foreign') return owner;
  if (DATA_CALLS.has(targetOf(fn)) || standsInForGlobal(fn, self)) return 'built-in';
  // A subject with a directory has its file calls failed already, with the errors that they can really meet.
  return ambient.injector?.hasDirectory && fileModuleOf(targetOf(fn), self) ? 'wrapped' : 'foreign';
}

function notePromises(spot: Spot, args: unknown[]): void {
  for (const [index, arg] of args.entries()) {
    if (typeof arg === 'object' && types.isPromise(arg) && !spot.place.forwards?.includes(index)) ownPromises.add(arg);
  }
}

/** Each time that the built-in calls it is a point of its own. */
function fallibleCallback(spot: Spot, callback: unknown): unknown {
  if (typeof callback !== 'function') return callback;
  const fn = callback as Callable;
  const takesData = DATA_CALLS.has(fn);
  if (!takesData && ownerOf(fn) !== 'foreign') return callback;
  return function (this: unknown, ...args: unknown[]): unknown {
    const fallibility =
      isLive(spot) &&
      (takesData
        ? fallibilityOnData(spot, fn, args)
        : fallibilityOf(spot, { fn, self: this, args, constructs: false }));
    return fallibility ? callThroughPoint(spot, fallibility, fn, this, args) : Reflect.apply(fn, this, args);
  };
}
