import type { Target } from '../../harness/describe/target.js';
import type { Faults } from '../../harness/environment/faults.js';
import { LimiterMonitor } from './limiter-monitor.js';
import type { Closable } from './monitor.js';
import { type AsyncMaker, type Factory, Monitored, mustBeBoolean } from './monitored.js';
import { mustBeSlots, sizeFor, slotProbe } from './slots.js';

export interface LimiterKit {
  /** How many jobs may run at once. */
  readonly limit: number;
  readonly faults: Faults;
}

export interface Limiter extends Closable {
  /** Runs the job in its turn, and settles as the job does. */
  run(job: () => Promise<string>, options: { signal: AbortSignal | undefined }): unknown;
}

export interface LimiterOptions {
  /** Default 2. Give 1 for a lock, and `Infinity` for a throttle. */
  limit?: number;
  /** Each call gets a signal, which can be aborted. */
  abortable?: boolean;
}

const MAKER: AsyncMaker = {
  name: 'limiterTarget',
  required: ['run'],
  example: '{ run: (job) => limiter.schedule(job) }',
  settings: {
    limit: (value, what) => (value === Infinity ? [] : mustBeSlots(value, what, ', or Infinity for a throttle')),
    abortable: mustBeBoolean,
  },
};

/** A target with the operation `run`, for a lock, a semaphore, a queue of jobs or a throttle. */
export function limiterTarget<Adapter extends Limiter>(
  name: string,
  factory: Factory<LimiterKit, Adapter>,
  options: LimiterOptions = {},
): Target<Adapter> {
  const monitored = new Monitored<Adapter, LimiterMonitor<Adapter>, LimiterOptions>(MAKER, factory, options);
  const { limit = 2, abortable = false } = monitored.options;
  const overlap = limit === Infinity ? 4 : limit + 2;
  return monitored
    .target(name, (faults) => new LimiterMonitor(faults, limit, abortable), {
      'every slot can be used': slotProbe(),
    })
    .operation('run', [], (limiter) => monitored.of(limiter).run())
    .overlap(overlap)
    .defaults(sizeFor(overlap, abortable ? 80 : 130));
}
