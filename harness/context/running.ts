import { AsyncResource, createHook, executionAsyncId, executionAsyncResource } from 'node:async_hooks';

/** The environment of a subject, as the owner of the promises, timers and requests that its code starts. */
export interface Owner {
  readonly pending: {
    add(id: number, type: string, resource: object): void;
    /** Whether the id is that of a file which the subject has opened. */
    hasFile(id: number): boolean;
    /** Told before the callback of anything that a subject has started. */
    noteTurn(id: number): void;
  };
}

/** One of some steps that overlap. */
export interface Flight {
  readonly index: number;
  /** Set once the call is over. */
  readonly ending: unknown;
}

/** Whose code is running. Only one subject is alive at a time, so one record serves. */
export const running = {
  alive: undefined as Owner | undefined,
  /** Set while the harness is inside a call of the user's code. */
  caller: undefined as Owner | undefined,
  /** Set while the harness is inside a fallible call whose releases it wants to know. */
  call: undefined as object | undefined,
  /** Set while the harness is inside one of some steps that overlap. */
  flight: undefined as Flight | undefined,
  /** Whether anything was scheduled since this was last cleared. */
  deferred: false,
};

const OWNER = Symbol('panic-check.owner');
const FLIGHT = Symbol('panic-check.flight');
const CALL = Symbol('panic-check.call');
type Marks = { [OWNER]?: Owner; [CALL]?: object; [FLIGHT]?: Flight };

// These are done by the next turn, or never call back by themselves.
const PASSIVE = new Set(['TickObject', 'Microtask', 'DIRHANDLE', 'SIGNALWRAP']);
const harnessScope = new AsyncResource('panic-check');

export function ownerOf(resource: object | undefined): Owner | undefined {
  return (resource as Marks | undefined)?.[OWNER];
}

/** The subject that called or scheduled the running code. */
export function runningOwner(): Owner | undefined {
  return running.caller ?? ownerOf(executionAsyncResource());
}

/** The fallible call that is running, or that scheduled the running code. */
export function runningCall(): object | undefined {
  return running.call ?? (executionAsyncResource() as Marks)[CALL];
}

/** The step, of some that overlap, that is running or that scheduled the running code. */
export function runningFlight(): Flight | undefined {
  return running.flight ?? (executionAsyncResource() as Marks)[FLIGHT];
}

export function inFlight<T>(flight: Flight | undefined, action: () => T): T {
  const outer = running.flight;
  running.flight = flight;
  try {
    return action();
  } finally {
    running.flight = outer;
  }
}

/** What `action` starts is no subject's, and it gets the real clock. */
export function asHarness<T>(action: () => T): T {
  const { caller } = running;
  running.caller = undefined;
  try {
    return harnessScope.runInAsyncScope(action);
  } finally {
    running.caller = caller;
  }
}

const microtasks = new Map<number, Owner>();
let lastMicrotaskOwner: Owner | undefined;

/** Node has left the context of a `queueMicrotask` callback by the time that it reports the callback's error. */
export function throwingOwner(): Owner | undefined {
  return runningOwner() ?? (executionAsyncId() <= 1 ? lastMicrotaskOwner : undefined);
}

export const ownerHook = createHook({
  init(id: number, type: string, trigger: number, resource: object): void {
    // A Blob or a web stream starts its next read outside of any callback.
    const isNextRead = type === 'FSREQCALLBACK' && running.alive?.pending.hasFile(trigger);
    const current = executionAsyncResource() as Marks;
    const owner = isNextRead ? running.alive : (running.caller ?? current[OWNER]);
    if (owner === undefined) return;
    (resource as Marks)[OWNER] = owner;
    const call = running.call ?? current[CALL];
    if (call) (resource as Marks)[CALL] = call;
    const flight = running.flight ?? current[FLIGHT];
    if (flight) (resource as Marks)[FLIGHT] = flight;
    if (type === 'Microtask') microtasks.set(id, owner);
    if (type === 'PROMISE' || PASSIVE.has(type)) running.deferred = true;
    // What an earlier subject's work starts is not waited for, or a poller would slow every later subject.
    else if (owner === running.alive && !(resource instanceof AsyncResource)) owner.pending.add(id, type, resource);
  },
  before(id: number): void {
    lastMicrotaskOwner = microtasks.size > 0 ? microtasks.get(id) : undefined;
    if (lastMicrotaskOwner) microtasks.delete(id);
    if (ownerOf(executionAsyncResource())) running.alive?.pending.noteTurn(id);
  },
});
