import { AsyncResource, createHook, executionAsyncId, executionAsyncResource } from 'node:async_hooks';

/** A subject, as the owner of the promises, timers and requests that its code starts. */
export interface Owner {
  /** Whether a fault has been injected into it, or the step under trial has thrown by itself. */
  readonly hasFailed: boolean;
  /** Whether the step that took the fault is still running or settling. */
  readonly isOnErrorPath: boolean;
  /** The first error that its code left uncaught. */
  uncaught: { error: unknown } | undefined;
}

/** Node's Timeout and Immediate. No public property tells whether one is still to fire. */
export interface Timer {
  _destroyed: boolean;
  _idleTimeout?: number;
  _onTimeout?: (...args: unknown[]) => unknown;
  _repeat?: number | null;
  hasRef(): boolean;
}

/** What subjects have set going. Only one subject is alive at a time, so one record serves. */
export const activity = {
  /** The subject that is alive. */
  alive: undefined as Owner | undefined,
  /** Set while the harness is inside a call of the user's code. */
  caller: undefined as Owner | undefined,
  /** Set while the harness is inside a fallible call whose releases it wants to know. */
  call: undefined as object | undefined,
  /** Whether anything was scheduled since this was last cleared. */
  deferred: false,
  timers: new Map<number, Timer>(),
  /** File system calls in flight. */
  requests: new Set<number>(),
  /** The subject has opened a socket, a process or the like, which may call back at any time. */
  hasHandles: false,
  /** How often a call has had to wait for a timer or for input. */
  waits: 0,
  /** Called when a timer or request has had its turn. */
  onProgress: undefined as (() => void) | undefined,
};

const OWNER = Symbol('panic-check.owner');
const CALL = Symbol('panic-check.call');
const REQUESTS = new Set(['FSREQCALLBACK', 'FSREQPROMISE', 'FILEHANDLECLOSEREQ']);
// These are done by the next turn, or never call back by themselves.
const PASSIVE = new Set(['TickObject', 'Microtask', 'FILEHANDLE', 'DIRHANDLE']);

export function ownerOf(resource: object | undefined): Owner | undefined {
  return (resource as { [OWNER]?: Owner } | undefined)?.[OWNER];
}

/** The subject that called or scheduled the running code. */
export function runningOwner(): Owner | undefined {
  return activity.caller ?? ownerOf(executionAsyncResource());
}

/** The fallible call that is running, or that scheduled the running code. */
export function runningCall(): object | undefined {
  return activity.call ?? (executionAsyncResource() as { [CALL]?: object })[CALL];
}

/** Timers that were started between a fault and the end of its step. */
export const errorPathTimers: WeakSet<object> = new WeakSet();

const microtasks = new Map<number, Owner>();
let lastMicrotaskOwner: Owner | undefined;

/** Node has left the context of a `queueMicrotask` callback by the time that it reports the callback's error. */
export function throwingOwner(): Owner | undefined {
  return runningOwner() ?? (executionAsyncId() <= 1 ? lastMicrotaskOwner : undefined);
}

export function insideSubject(): boolean {
  return runningOwner() !== undefined;
}

/** Makes `owner` the subject that is alive, and forgets what the last one left running. */
export function adopt(owner: Owner | undefined): void {
  activity.alive = owner;
  activity.call = undefined;
  activity.deferred = activity.hasHandles = false;
  if (activity.timers.size > 0) activity.timers.clear();
  if (activity.requests.size > 0) activity.requests.clear();
}

export const activityHook = createHook({
  init(id: number, type: string, _trigger: number, resource: object): void {
    const owner = runningOwner();
    if (owner === undefined) return;
    (resource as { [OWNER]?: Owner })[OWNER] = owner;
    const call = runningCall();
    if (call) (resource as { [CALL]?: object })[CALL] = call;
    if (type === 'Microtask') microtasks.set(id, owner);
    else if (type === 'Timeout' && owner.isOnErrorPath) errorPathTimers.add(resource);
    if (type === 'PROMISE' || PASSIVE.has(type)) activity.deferred = true;
    // What a subject's leftovers start is not waited for, or a poller would slow every later subject.
    else if (owner !== activity.alive || resource instanceof AsyncResource) return;
    else track(id, type, resource);
  },
  after(id: number): void {
    lastMicrotaskOwner = microtasks.get(id);
    microtasks.delete(id);
    if (activity.requests.delete(id) || activity.timers.has(id)) activity.onProgress?.();
  },
});

function track(id: number, type: string, resource: object): void {
  activity.deferred = true;
  if (type === 'Timeout' || type === 'Immediate') activity.timers.set(id, resource as Timer);
  else if (REQUESTS.has(type)) activity.requests.add(id);
  else activity.hasHandles = true;
}

/** The subject's timers and immediates that are still to fire. */
export function liveTimers(): Timer[] {
  for (const [id, timer] of activity.timers) if (timer._destroyed) activity.timers.delete(id);
  return [...activity.timers.values()];
}
