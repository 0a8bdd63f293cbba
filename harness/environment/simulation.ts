import type { SearchOptions } from '../base/options.js';
import type { HangPolicy } from './hang-policy.js';

/** What is real for the subjects of a check. Under `running on`, each starts later than the one before it ended. */
export interface Mode {
  readonly clock: 'virtual' | 'running on' | 'real';
  readonly ids: 'seeded' | 'real';
}

const SETTLE_MS = 100;
const HOUR = 3_600_000;

/** The settings that the environments of one check share, and what those have seen so far. */
export class Simulation {
  readonly hangs: HangPolicy;
  readonly settle: number;
  /** Whether what subjects log is let through. */
  readonly isVerbose: boolean;
  /** The mode of the options. `mode` differs once clean runs have turned out to need that. */
  readonly asked: Mode;
  mode: Mode;
  /** The date at which subjects start. */
  readonly start: number;
  /** Throws if the check is to end at once. */
  readonly throwIfCancelled: () => void;
  readonly seen = new Set<
    'clock' | 'date' | 'clock in a loop' | 'ids' | 'real wait' | 'timer after a fault' | 'interval at work' | 'output'
  >();
  /** By the place where timers are started: how long they were held back for input, and whether some ever came. */
  readonly heldTimers = new Map<number, { milliseconds: number; hasMetInput: boolean }>();
  /** An error that a subject left uncaught too late for its trial to know. */
  lateError: { error: unknown } | undefined = undefined;
  /** How far from `start` any subject has come. */
  furthest = 0;

  constructor(options: Partial<SearchOptions>, hangs: HangPolicy, throwIfCancelled: () => void) {
    this.hangs = hangs;
    this.isVerbose = options.verbose === true;
    this.settle = options.settle ?? SETTLE_MS;
    this.mode = this.asked = { clock: options.clock ?? 'virtual', ids: options.ids ?? 'seeded' };
    this.start = options.now ?? Date.now();
    this.throwIfCancelled = throwIfCancelled;
  }

  /** How long after `start` the next subject begins. An hour lets most of what a module remembers expire. */
  get offset(): number {
    return this.mode.clock === 'running on' ? this.furthest + HOUR : 0;
  }

  /** The modes that might cure a failure of clean runs, those that give up least first. */
  fallbacks(): Mode[] {
    const { asked, seen } = this;
    const clocks = seen.has('clock') ? ([asked.clock, 'running on', 'real'] as const) : [asked.clock];
    const ids = seen.has('ids') ? ([asked.ids, 'real'] as const) : [asked.ids];
    return clocks.flatMap((clock) => ids.map((each) => ({ clock, ids: each }))).slice(1);
  }

  notes(): string[] {
    const { asked, mode, seen } = this;
    return [
      mode.ids !== asked.ids &&
        "Clean runs fail with seeded ids, so the check went on with real ones. To skip that attempt, set ids: 'real'.",
      mode.clock === 'real' &&
        asked.clock !== 'real' &&
        "Clean runs fail on the virtual clock, so the check went on in real time. To skip that attempt, set clock: 'real'.",
      mode.clock === 'running on' &&
        'A module remembers the time, so each subject starts an hour after the last one ended. ' +
          'To start all at the same instant, reset that module in create.',
      mode.clock !== 'real' &&
        seen.has('clock in a loop') &&
        "The subject reads the clock in a loop, so the virtual clock moves on as it is read. For real time, set clock: 'real'.",
      seen.has('timer after a fault') &&
        'After a fault, the subject starts a timer that was not waited for, so the state that it leaves was not judged. ' +
          'To include it, raise the option "settle".',
      seen.has('interval at work') &&
        'A failed call leaves an interval running, which a clean call does not. It has work to do, so it is not counted ' +
          'as a leak. If it should have stopped, clear it in a finally.',
    ].filter((note) => note !== false);
  }
}
