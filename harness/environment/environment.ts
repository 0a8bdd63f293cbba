import type { EventEmitter } from 'node:events';
import { duration } from '../base/duration.js';
import { Random } from '../base/random.js';
import { type Owner, ownerOf, running, runningFlight, runningOwner } from '../context/running.js';
import type { Callable } from '../faults/failure.js';
import { carriesFault } from '../faults/injected-fault.js';
import { Injector } from '../faults/injector.js';
import { Disk } from '../files/disk.js';
import { callOrigin } from '../source/origin.js';
import { currentStack } from '../source/stack.js';
import type { WeakKeys } from '../state/hidden-state.js';
import { Clock } from '../time/clock.js';
import { keepShared, restartShared } from '../time/shared-timers.js';
import { Timeout, type Timer, type TimerQueue } from '../time/timer.js';
import { Draws } from './draws.js';
import type { Ending } from './ending.js';
import { Overlap } from './overlap.js';
import { PendingWork } from './pending-work.js';
import type { Simulation } from './simulation.js';

/** A timer, or a listener of `process`, that a subject has started. */
export interface Started {
  /** Such as `a timer of 30 s`. */
  readonly what: () => string;
  readonly timer?: Timer;
  readonly isLeft: () => boolean;
  readonly remove: () => void;
  readonly isAfterFault: boolean;
  readonly stack: string | undefined;
}

/** All that one subject depends on and does not own. The same steps, fault and seeds give the same run in each. */
export class Environment implements Owner {
  readonly simulation: Simulation;
  readonly clock = new Clock();
  readonly pending: PendingWork = new PendingWork(this.clock, (timer) => this.#noteTimer(timer));
  /** Decides which points fail, and counts the resources. */
  readonly injector = new Injector();
  /** Calls the subject's code, and stops it if it loops. */
  readonly enter: (code: () => unknown) => Ending;
  readonly started: Started[] = [];
  /** How long after the check's start its clock begins. */
  readonly offset: number;
  disk: Disk | undefined = undefined;
  /** The first error that the subject left uncaught. */
  uncaught: { error: unknown } | undefined = undefined;
  /** The end of what the subject has logged. */
  logged = '';
  /** Whether the step under trial has thrown. */
  hasThrown = false;
  /** Whether the subject was started on the disk that a crash left. */
  isRestarted = false;
  /** The timers that were started since the last call was over. */
  freshTimers: Timer[] = [];
  /** Up to this time the clock moves because it was told to, and not because the subject waits. */
  advancingTo = 0;
  /** Empty unless they are watched. */
  readonly weakKeys: WeakKeys = new Map();
  /** What is to be undone when the subject is done with. */
  readonly undo: (() => void)[] = [];

  /** If set, the time that the subject reads, though its timers still fire. Timestamps then agree in any order of calls. */
  stillTime: number | undefined = undefined;
  /** Set by a step that is made of several, until the next call. */
  overlap: Overlap | undefined = undefined;
  readonly #draws = new Draws();

  constructor(simulation: Simulation, enter: (code: () => unknown) => Ending) {
    this.enter = enter;
    this.simulation = simulation;
    this.offset = simulation.offset;
    running.alive = this;
    running.call = running.flight = undefined;
    if (this.isVirtual) restartShared(this.clock);
  }

  get isVirtual(): boolean {
    return this.simulation.mode.clock !== 'real';
  }

  get hasTimers(): boolean {
    return this.started.length > 0 || this.clock.next !== undefined;
  }

  get hasFailed(): boolean {
    return this.injector.failedSites !== undefined || this.hasThrown || this.isRestarted || this.overlap !== undefined;
  }

  /** Each of some steps that overlap has its own, so that it keeps its ids when another is left out. */
  get draws(): Draws {
    return this.overlap?.calls[runningFlight()?.index ?? -1]?.draws ?? this.#draws;
  }

  /** For one call of a random function of `crypto`. */
  get ids(): Random {
    this.simulation.seen.add('ids');
    return this.draws.nextId();
  }

  /** Before each call, so that it draws the same whichever calls came before it. */
  seed(seed: number): void {
    this.#draws.seed(seed);
    if (this.overlap) [this.hasThrown, this.overlap, this.injector.interleaving] = [true, undefined, undefined];
    this.clock.reads = 0;
  }

  /** The milliseconds since the check's start, as the subject reads them. */
  readClock(): number {
    this.simulation.seen.add(this.clock.isReadInALoop ? 'clock in a loop' : 'clock');
    return this.offset + (this.stillTime ?? this.clock.read());
  }

  readDate(): number {
    this.simulation.seen.add('date');
    return this.simulation.start + this.readClock();
  }

  /** `args` are those of `setTimeout`. */
  startTimer(args: unknown[], repeats: boolean): Timeout {
    const timer = new Timeout(args, repeats, clockForRefresh).startOn(this.clock);
    this.simulation.seen.add('clock');
    if (this.simulation.heldTimers.size > 0) timer.origin = callOrigin();
    this.#noteTimer(timer);
    return timer;
  }

  /** Jumps to a timer and runs it, by default the next. */
  runTimer(timer?: Timer): void {
    this.clock.reads = 0;
    this.overlap?.note(`a timer of ${duration((timer ?? this.clock.next)?.delay ?? 0)} fires`, -1);
    const owner = ownerOf(timer ?? this.clock.next) ?? this;
    const { caller } = running;
    running.caller = owner;
    try {
      if (timer === undefined) return this.clock.runNext();
      this.clock.moveTo(timer.due);
      if (timer.isPending) timer.run();
    } catch (error) {
      if (owner === this || carriesFault(error)) this.uncaught ??= { error };
    } finally {
      running.caller = caller;
    }
  }

  noteListener(event: string | symbol, listener: Callable): void {
    const count = (): number => (process as EventEmitter).listeners(event).filter((other) => other === listener).length;
    const before = count();
    const what = (): string => `a listener for "${String(event)}" on process`;
    this.#note({ what, isLeft: () => count() > before, remove: () => void process.off(event, listener) });
  }

  /** A fresh directory on its disk. */
  directory(): string {
    const date = (): number => this.simulation.start + this.offset + this.clock.elapsed;
    this.disk ??= new Disk(
      this.injector,
      this.pending.requests,
      this.isVirtual ? { clock: this.clock, date } : undefined,
    );
    return this.disk.addDirectory();
  }

  dispose(): void {
    this.injector.disarm();
    while (this.undo.length > 0) this.undo.pop()!();
    this.disk?.dispose();
    this.simulation.furthest = Math.max(this.simulation.furthest, this.offset + this.clock.elapsed);
    if (this.isVirtual) keepShared(this.clock.timers);
    running.alive = undefined;
  }

  #noteTimer(timer: Timer): void {
    running.deferred = true;
    this.freshTimers.push(timer);
    const what = (): string => `${timer.repeats ? 'an interval' : 'a timer'} of ${duration(timer.delay)}`;
    // Node starts real timers of its own, as for the date in an HTTP header, and lets none of them keep the process alive.
    const isLeft = (): boolean => timer.isPending && (timer instanceof Timeout || timer.hasRef());
    this.#note({ what, timer, isLeft, remove: () => void timer.close() });
  }

  #note(started: Omit<Started, 'isAfterFault' | 'stack'>): void {
    // Work that an earlier subject began, for a whole module, is not this one's to leak.
    if (runningOwner() !== this) return;
    const { hasShownFault, onFault } = this.injector;
    this.started.push({
      ...started,
      isAfterFault: hasShownFault,
      stack: onFault && !hasShownFault ? currentStack() : undefined,
    });
  }
}

/** For code that any subject has called or scheduled: the environment of the one that is alive. */
export function currentEnvironment(): Environment | undefined {
  return running.alive && runningOwner() && (running.alive as Environment);
}

function clockForRefresh(): TimerQueue | undefined {
  const environment = currentEnvironment();
  if (!environment?.isVirtual) return undefined;
  return {
    add(timer): () => void {
      running.deferred = true;
      environment.freshTimers.push(timer);
      return environment.clock.add(timer);
    },
  };
}
