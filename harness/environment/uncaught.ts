import { nodeProcess } from '../base/realm.js';
import { type Owner, ownerOf, running, throwingOwner } from '../context/running.js';
import { carriesFault } from '../faults/injected-fault.js';
import type { Environment } from './environment.js';

type Emit = (this: unknown, event: unknown, ...args: unknown[]) => unknown;

const charged = new WeakSet<object>();

/** Charges an error to the subject that caused it. False if no subject did. */
function charge(error: unknown, thrower: Owner | undefined): boolean {
  const [alive, owner] = [running.alive, thrower] as (Environment | undefined)[];
  // A scheduler that serves a whole module belongs to whichever subject first used it.
  const isAlives = !owner?.hasFailed && alive?.hasFailed && carriesFault(error);
  const culprit = isAlives ? alive : owner;
  if (culprit) culprit.uncaught ??= { error };
  if (culprit && culprit !== alive) culprit.simulation.lateError ??= { error };
  return culprit !== undefined;
}

function isOurs(event: unknown, [first, second]: unknown[]): boolean {
  if (event === 'uncaughtException' || event === 'uncaughtExceptionMonitor') return charge(first, throwingOwner());
  if (event === 'rejectionHandled') return charged.has(first as object);
  if (event !== 'unhandledRejection' || !charge(first, ownerOf(second as object))) return false;
  charged.add(second as object);
  return true;
}

/**
 * Keeps the errors that subjects leave uncaught from the process's handlers, which stay as they are and get all others.
 * The function returned undoes it.
 */
export function catchUncaught(): () => void {
  let isActive = true;
  const inside = new WeakMap<Emit, Emit>();
  const intercepting = (given: Emit): Emit => {
    const emit = inside.get(given) ?? given;
    const wrapper: Emit = function (event, ...args) {
      return (isActive && isOurs(event, args)) || emit.call(this, event, ...args);
    };
    inside.set(wrapper, emit);
    return wrapper;
  };
  let current = intercepting(Reflect.get(nodeProcess, 'emit') as Emit);
  // An accessor, since libraries such as signal-exit replace `emit` with one that calls what it was when they loaded.
  Object.defineProperty(nodeProcess, 'emit', {
    configurable: true,
    get: () => current,
    set(emit: Emit): void {
      current = intercepting(emit);
    },
  });
  return () => {
    isActive = false;
    Reflect.deleteProperty(nodeProcess, 'emit');
    if (Reflect.get(nodeProcess, 'emit') !== inside.get(current)) Reflect.set(nodeProcess, 'emit', inside.get(current));
  };
}
