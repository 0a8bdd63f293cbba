// The slow way to make a call: taken while a step is armed, to learn whether the call is a site.
import { EventEmitter } from 'node:events';
import { types } from 'node:util';
import { ambient } from '../../faults/ambient.js';
import type { Callable } from '../../faults/failure.js';
import { CALLBACK_POSITIONS, isFileCall, standsInForGlobal, THROWS_ON_DATA } from './built-ins.js';
import { type Call, nameOf, noteDerived, type Owner, ownerOf, targetOf } from './owners.js';
import { callThroughPoint, exempting, passPoint } from './points.js';
import type { Spot } from './registry.js';
import type { WriteLog } from './write-log.js';

const { call: CALL, apply: APPLY } = Function.prototype as unknown as Record<string, Callable>;
const { emit: EMIT, listeners: LISTENERS } = EventEmitter.prototype as unknown as Record<string, Callable>;

/** Promises that instrumented code passed to itself. Any other that arrives as an argument is someone else's. */
export const ownPromises = new WeakSet<object>();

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
  if (owner === 'foreign') return callThroughPoint(spot, run, self, args);
  if (owner === 'wrapped') return Reflect.apply(run, self, args);
  const errorClass = spot.place.constant ? undefined : THROWS_ON_DATA.get(targetOf(fn));
  if (errorClass || spot.table.everyCall || notifiesForeignCode(call)) passPoint(spot, errorClass);
  if (owner === 'own') notePromises(spot, args);
  else {
    log?.beforeCall(spot, call);
    for (const index of CALLBACK_POSITIONS.get(nameOf(fn)) ?? []) {
      if (index < args.length) args[index] = fallibleCallback(spot, args[index]);
    }
  }
  return Reflect.apply(run, self, args);
}

function ownerOfCall({ fn, self }: Call): Owner {
  const owner = THROWS_ON_DATA.has(fn) ? 'built-in' : ownerOf(fn);
  if (owner !== 'foreign') return owner;
  if (standsInForGlobal(fn, self)) return 'built-in';
  // A subject with a directory has its file calls failed already, with the errors that they can really meet.
  return ambient.injector?.hasDirectory && isFileCall(targetOf(fn), self) ? 'wrapped' : 'foreign';
}

function notifiesForeignCode({ fn, self, args }: Call): boolean {
  return (
    fn === EMIT && (LISTENERS!.call(self, args[0]) as object[]).some((listener) => ownerOf(listener) === 'foreign')
  );
}

function notePromises(spot: Spot, args: unknown[]): void {
  for (const [index, arg] of args.entries()) {
    if (typeof arg === 'object' && types.isPromise(arg) && !spot.place.forwards?.includes(index)) ownPromises.add(arg);
  }
}

/** Each time that the built-in calls it is a point of its own. */
function fallibleCallback(spot: Spot, callback: unknown): unknown {
  if (typeof callback !== 'function') return callback;
  const errorClass = THROWS_ON_DATA.get(callback);
  if (errorClass === undefined && ownerOf(callback) !== 'foreign') return callback;
  return function (this: unknown, ...args: unknown[]): unknown {
    if (errorClass === undefined) return callThroughPoint(spot, callback as Callable, this, args);
    passPoint(spot, errorClass);
    return Reflect.apply(callback, this, args);
  };
}
