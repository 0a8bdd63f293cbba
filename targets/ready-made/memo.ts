import * as fc from 'fast-check';
import type { Target } from '../../harness/describe/target.js';
import type { Faults } from '../../harness/environment/faults.js';
import { KEYS, MemoMonitor } from './memo-monitor.js';
import type { Closable } from './monitor.js';
import { type AsyncMaker, type Factory, Monitored, mustBeBoolean } from './monitored.js';

export interface MemoKit<Sync extends boolean = false> {
  /** Gives the value of a key. It is the site `load`. */
  readonly load: (key: string) => Sync extends true ? string : Promise<string>;
  readonly faults: Faults;
}

export interface Memo extends Closable {
  /** The value of the key, or a promise of it. */
  get(key: string): unknown;
}

export interface MemoOptions<Sync extends boolean = boolean> {
  /** `load` returns its value, and no promise. */
  sync?: Sync;
  /** A key that has failed may fail again, as where a rejected promise is cached on purpose. */
  keepsFailures?: boolean;
}

const MAKER: AsyncMaker = {
  name: 'memoTarget',
  required: ['get'],
  example: '{ get: memoize(load) }',
  settings: { sync: mustBeBoolean, keepsFailures: mustBeBoolean },
};

/** A target with the operation `get`, for a memoizer, a loader or a cache that fetches. */
export function memoTarget<Adapter extends Memo, Sync extends boolean = false>(
  name: string,
  factory: Factory<MemoKit<Sync>, Adapter>,
  options: MemoOptions<Sync> = {},
): Target<Adapter> {
  const monitored = new Monitored<Adapter, MemoMonitor<Adapter>, MemoOptions>(MAKER, factory, options);
  const monitorFor = (faults: Faults): MemoMonitor<Adapter> => new MemoMonitor(faults, monitored.options);
  return monitored
    .target(name, monitorFor, {
      'every key gives its value': (monitor) => monitor.probe((faults) => monitored.build(monitorFor(faults))),
    })
    .operation('get', [fc.constantFrom(...KEYS)], (memo, key) => monitored.of(memo).get(key))
    .overlap(4)
    .defaults({ runs: 20, steps: 6 });
}
