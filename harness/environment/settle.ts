// Not by name: Deno has no `promiseHooks`, and must get as far as being told that a check needs Node.
import v8 from 'node:v8';
import { isPromise } from '../base/realm.js';
import { nextTurn, now, realTimers, sleep } from '../base/real-time.js';
import { running } from '../context/running.js';
import { harnessOwn } from '../state/stand-ins.js';
import { Injector } from '../faults/injector.js';
import { isShared } from '../time/shared-timers.js';
import { Timeout, type Timer } from '../time/timer.js';
import type { Ending } from './ending.js';
import type { Environment } from './environment.js';
import type { Risk } from './hang-policy.js';
import { Wait } from './wait.js';

// A chain of immediates that is longer than this is taken to go on for good, and so is one of timers at the very end.
const MOST_TURNS = 200;
const MOST_FURTHER_TIMERS = 20;

interface PendingCall {
  ending: Ending | undefined;
}

/** Waits for a call's promise, if it returned one, and for the work that the call left behind. */
export function settle(environment: Environment, started: Ending, risk: Risk): Promise<Ending> {
  const { clock, pending, injector } = environment;
  const wait = new Wait(environment, risk);
  const call: PendingCall = { ending: started };
  if (started.how === 'returned' && isPromise(started.value)) {
    const end = (reached: Ending): void => {
      call.ending = reached;
      injector.signals?.end();
      pending.onTurn?.();
    };
    call.ending = undefined;
    started.value.then(
      (value: unknown) => end({ how: 'returned', value }),
      (error: unknown) => end({ how: 'threw', error }),
    );
  } else injector.signals?.end();
  // Most calls are over after one turn. Each promise costs as much as a small step while hooks are on, so they get one.
  return new Promise((resolve) => {
    realTimers.setImmediate(() => {
      const { ending } = call;
      if (ending === undefined || injector.late.length + environment.freshTimers.length > 0 || pending.isBusy)
        return resolve(Promise.resolve().then(() => waitFor(environment, call, wait, risk)));
      ending.timing = { waited: wait.waitedBy(clock.elapsed), settledAt: clock.elapsed };
      resolve(ending);
    });
  });
}

async function waitFor(environment: Environment, call: PendingCall, wait: Wait, risk: Risk): Promise<Ending> {
  const { clock, pending, simulation, injector, overlap } = environment;
  for (let offeredAt = ''; call.ending === undefined; ) {
    const { isBusy } = pending;
    // Once for each event, and not for each look at real work, whose number differs from run to run.
    const moment = `${clock.elapsed} ${overlap?.turns}`;
    if (injector.signals && pending.requests.size === 0 && moment !== offeredAt) {
      offeredAt = moment;
      const offer = environment.enter(() => injector.signals!.offerAll());
      if (offer.how === 'hung') call.ending = offer;
      else if (offer.how === 'returned' && offer.value) await nextTurn();
      continue;
    }
    simulation.throwIfCancelled();
    const event = overlap && (await overlap.next());
    if (event === true) continue;
    const isStuck = injector.late.length > 0 && !isBusy && clock.next === undefined;
    const why = event || (isStuck ? '' : await wait.next());
    if (why === undefined) continue;
    if (event || injector.late.length === 0) call.ending ??= { how: 'hung', why };
    else {
      await releaseLate(injector);
      wait = new Wait(environment, risk);
    }
  }
  const timing = { waited: wait.waitedBy(clock.elapsed), settledAt: clock.elapsed };
  if (call.ending.how === 'hung') simulation.hangs.noteHang();
  else {
    const end = Math.max(clock.elapsed, environment.advancingTo) + simulation.settle;
    for (let turns = 0; injector.late.length > 0 && turns < MOST_TURNS; turns++) await releaseLate(injector);
    await drain(environment, end);
  }
  return { ...call.ending, timing };
}

function releaseLate({ late }: Injector): Promise<void> {
  for (const release of late.splice(0)) release();
  return nextTurn();
}

/** Gives clean-up its turn: immediates, file system calls, and the call's own timers that are due by `end`. */
async function drain(environment: Environment, end: number): Promise<void> {
  const { clock, pending, simulation } = environment;
  const isDue = (timer: Timer): boolean =>
    timer.isPending && timer.due <= end && (timer instanceof Timeout || (timer.hasRef() && !timer.repeats));
  let [wait, turns, deadline]: [Wait | undefined, number, number] = [undefined, 0, Infinity];
  for (;;) {
    const hasTimers = (environment.freshTimers = environment.freshTimers.filter(isDue)).length > 0;
    if (!hasTimers && pending.requests.size === 0 && !(pending.hasImmediates && turns++ < MOST_TURNS)) break;
    if (hasTimers && (clock.next?.due ?? Infinity) <= end) {
      // This is no wait of the call's, so neither `timeout` nor the number of timers bounds it.
      environment.advancingTo = Math.max(environment.advancingTo, clock.next!.due);
      await (wait ??= new Wait(environment, 'high')).next();
      continue;
    }
    deadline = Math.min(deadline, now() + simulation.settle + simulation.hangs.forPromise('something open'));
    simulation.throwIfCancelled();
    if (now() >= deadline) pending.requests.clear();
    if (now() >= deadline) break;
    if (!pending.hasImmediates) simulation.seen.add('real wait');
    await pending.progress();
  }
  environment.freshTimers = [];
}

/** The timers by which `advance` waits. Two that are under way must not wait for each other. */
const arrivals = harnessOwn(new WeakSet<Timer>());

/** Moves the clock and runs what falls due: at once, for as long as no promise or other work is waiting for a turn. */
export function advance(environment: Environment, milliseconds: number): Promise<void> | undefined {
  const { clock, simulation } = environment;
  if (!environment.isVirtual) return sleep(milliseconds);
  // Steps that overlap move it one after the other, as single ones would.
  const end = Math.max(clock.elapsed, environment.overlap ? environment.advancingTo : 0) + Math.round(milliseconds);
  environment.advancingTo = Math.max(environment.advancingTo, end);
  const isDue = (): boolean => clock.timers.some((timer) => timer.due <= end && !arrivals.has(timer));
  simulation.seen.add('clock');
  if (!running.deferred && running.caller && isDue()) {
    const stop = v8.promiseHooks.onSettled(() => (running.deferred = true)) as () => void;
    while (isDue() && !running.deferred) environment.runTimer();
    stop();
  }
  if (!running.deferred && running.caller) {
    clock.moveTo(end);
    return undefined;
  }
  return new Promise((resolve) => {
    // Timers that are started on the way, and are due at the very end, come first.
    const arrive = (): void => (clock.elapsed >= end && !isDue() ? resolve() : wake());
    const wake = (): void => {
      const timer = new Timeout([arrive], false, () => clock);
      timer.delay = Math.max(0, end - clock.elapsed);
      arrivals.add(timer);
      environment.freshTimers.push(timer.startOn(clock));
    };
    wake();
  });
}

/** Lets time pass between two calls, as a call that took this long would. */
export async function pause(environment: Environment, milliseconds: number): Promise<void> {
  const { clock } = environment;
  const end = (environment.advancingTo = clock.elapsed + milliseconds);
  for (const wait = new Wait(environment, 'high'); (clock.next?.due ?? Infinity) <= end; ) await wait.next();
  clock.moveTo(end);
  await drain(environment, end);
}

/** The timers that would fire after the subject is gone. Node's own are left alone, unless they may hold a fault. */
export function leftoverTimers(environment: Environment): Timer[] {
  const real = environment.hasFailed ? environment.pending.timers.filter((timer) => timer.hasRef()) : [];
  const all = [...environment.clock.timers.filter((timer) => !isShared(timer)), ...real];
  return all.filter(({ repeats }) => !repeats).sort((a, b) => a.due - b.due);
}

/** Runs them now. One may serve a whole module, which would wait for it for good, or throw the fault again. */
export async function runLeftovers(environment: Environment): Promise<void> {
  let timers = leftoverTimers(environment);
  for (let left = timers.length + MOST_FURTHER_TIMERS; left > 0 && timers.length > 0; left--) {
    const [timer] = timers;
    realTimers.setImmediate(() => environment.runTimer(timer!));
    await nextTurn();
    await drain(environment, -1);
    timers = leftoverTimers(environment);
  }
}
