import type { Target } from '../../harness/describe/target.js';
import type { Faults } from '../../harness/environment/faults.js';
import type { Closable } from './monitor.js';
import { type AsyncMaker, type Factory, Monitored, mustBeBoolean, withOptional } from './monitored.js';
import { PoolMonitor } from './pool-monitor.js';
import { mustBeSlots, sizeFor, slotProbe } from './slots.js';

export interface Connection {
  readonly id: number;
}

/** Each function is a site of its own name, and fails by a rejection. Take those that the pool needs. */
export interface PoolKit {
  /** How many connections may be open. */
  readonly size: number;
  readonly open: () => Promise<Connection>;
  /** Resolves with `true`. */
  readonly validate: (connection: Connection) => Promise<boolean>;
  readonly destroy: (connection: Connection) => Promise<void>;
  readonly faults: Faults;
}

export interface Pool extends Closable {
  /** Lends the job a connection until it has settled. */
  use(job: (connection: Connection) => Promise<string>): unknown;
}

export interface PoolOptions {
  /** Default 2. */
  size?: number;
  /** `open` may also never settle, or settle late. For a pool that has a timeout for it. */
  stalls?: boolean;
}

const MAKER: AsyncMaker = {
  name: 'poolTarget',
  required: ['use'],
  example: '{ use: (job) => pool.withConnection(job), close: () => pool.end() }',
  settings: { size: mustBeSlots, stalls: mustBeBoolean },
};

/** A target with the operation `use`, and `close` if the pool has it. */
export function poolTarget<Adapter extends Pool>(
  name: string,
  factory: Factory<PoolKit, Adapter>,
  options: PoolOptions = {},
): Target<Adapter> {
  const monitored = new Monitored<Adapter, PoolMonitor<Adapter>, PoolOptions>(MAKER, factory, options);
  const { size = 2, stalls = false } = monitored.options;
  const made = monitored
    .target(name, (faults) => new PoolMonitor(faults, size, stalls), {
      'every connection can be lent': slotProbe(),
    })
    .operation('use', [], (pool) => monitored.of(pool).use(), {
      weight: 8,
      when: (pool) => !monitored.of(pool).isClosing,
    })
    .operation('close', [], (pool) => monitored.of(pool).fillAndClose(), {
      when: (pool) => monitored.of(pool).canClose,
    })
    .overlap(size + 2)
    .defaults(sizeFor(size + 2, stalls ? 80 : 160));
  return withOptional('close', made);
}
