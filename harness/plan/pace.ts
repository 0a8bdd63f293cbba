import { DEFAULT_SIZE, type Size } from '../results/blank-result.js';
import type { CleanStep } from '../trial/clean-run.js';
import { countFaults } from './sampling.js';

/** What a subject's speed allows by default. It goes by what the subject does, never by the clock. */
export interface Pace extends Size {
  /** How many steps may be replayed to shrink one violation. */
  shrinking: number;
}

const PACES = {
  sync: { ...DEFAULT_SIZE, shrinking: 2_000_000 },
  seldomAsync: { runs: 80, steps: 24, shrinking: 20_000 },
  async: { runs: 40, steps: 12, shrinking: 20_000 },
  disk: { runs: 20, steps: 5, shrinking: 3000 },
  slow: { runs: 10, steps: 5, shrinking: 1000 },
} satisfies Record<string, Pace>;

// A step with this many points, or a state with this many values, takes a millisecond or more to judge.
export const HEAVY = 5000;
// Of these, few are failed: see `SearchReader.repeatsAmong`.
const CRASHED_STEPS = 20;
const DISK_CALLS = 1000;
const FEWEST_DISK_RUNS = 5;
const CHEAP = { shareThatWaits: 0.4, faultsAStep: 3 };

/** Every way to fail a step replays all of its calls, once for each probe. Steps on a disk are much alike. */
function diskPace({ steps, probes, restarts }: Habits): Pace {
  const calls = steps.reduce((sum, step) => sum + countFaults(step) * step.points.length, 0) / steps.length;
  const runs = Math.round(DISK_CALLS / (calls * Math.max(1, probes))) || 0;
  return {
    ...PACES.disk,
    ...(restarts && { steps: CRASHED_STEPS }),
    runs: Math.max(FEWEST_DISK_RUNS, Math.min(PACES.disk.runs, runs)),
  };
}

/** What some clean steps have shown of a subject. */
export interface Habits {
  steps: CleanStep[];
  stateSize: number;
  probes: number;
  restarts: boolean;
  uses: 'nothing' | 'promises' | 'closures' | 'real time' | 'a disk';
}

export function paceFor(habits: Habits): Pace {
  const { steps, stateSize, uses } = habits;
  if (stateSize > HEAVY || steps.some(({ points }) => points.length > HEAVY)) return PACES.slow;
  if (uses === 'a disk') return diskPace(habits);
  if (uses === 'nothing') return PACES.sync;
  if (uses === 'real time') return PACES.slow;
  return uses === 'promises' && areCheap(steps) ? PACES.seldomAsync : PACES.async;
}

/** One async method, or a timer in `create`, must not cost the other operations most of their search. */
function areCheap(steps: CleanStep[]): boolean {
  const operationsIn = (some: CleanStep[]): number => new Set(some.map(({ step }) => step.operation)).size;
  const waiting = operationsIn(steps.filter(({ hasWaited }) => hasWaited));
  const faults = steps.reduce((sum, step) => sum + countFaults(step), 0);
  return waiting <= CHEAP.shareThatWaits * operationsIn(steps) && faults <= CHEAP.faultsAStep * steps.length;
}
