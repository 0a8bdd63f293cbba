import * as fc from 'fast-check';
import { mustBeOneOf } from '../../harness/base/mistakes.js';
import type { Target } from '../../harness/describe/target.js';
import type { Faults } from '../../harness/environment/faults.js';
import type { Closable } from './monitor.js';
import { type AsyncMaker, type Factory, Monitored, withOptional } from './monitored.js';
import { LISTENERS, StoreMonitor } from './store-monitor.js';

export interface StoreKit {
  readonly faults: Faults;
}

export interface Store extends Closable {
  /** Each value is a new positive number. */
  set(value: number): unknown;
  /** Returns the function that ends the subscription. */
  subscribe(listener: (value: number) => void): (() => unknown) | PromiseLike<() => unknown>;
  /** The value that was last set. */
  get?(): unknown;
  /** Calls the body, which calls `set`. */
  transaction?(body: () => void): unknown;
}

export interface StoreOptions {
  /** With `all`, a listener that throws keeps no other from hearing that same change. */
  delivery?: 'all';
}

const anyListener = fc.integer({ min: 1, max: LISTENERS });

const MAKER: AsyncMaker = {
  name: 'storeTarget',
  required: ['set', 'subscribe'],
  optional: ['get', 'transaction'],
  example: '{ set: (value) => store.set(value), subscribe: (listener) => store.listen(listener) }',
  settings: { delivery: (value, what) => mustBeOneOf(what, ['all'], value) },
};

/** A target with the operations `subscribe`, `unsubscribe` and `set`, and `transaction` if the store has it. */
export function storeTarget<Adapter extends Store>(
  name: string,
  factory: Factory<StoreKit, Adapter>,
  options: StoreOptions = {},
): Target<Adapter> {
  const monitored = new Monitored<Adapter, StoreMonitor<Adapter>, StoreOptions>(MAKER, factory, options);
  const monitorFor = (faults: Faults): StoreMonitor<Adapter> =>
    new StoreMonitor(faults, monitored.options.delivery === 'all');
  // Any change may flush what a failure left queued, so each of these needs to come first.
  const made = monitored
    .target(name, monitorFor, {
      'listeners hear the next change': (monitor) => monitor.probeNextChange(),
      'ended listeners hear nothing': (monitor) => monitor.probeEnded(),
      'stores are apart': (monitor) => monitor.probeApart((faults) => monitored.build(monitorFor(faults))),
    })
    .operation('subscribe', [anyListener], (store, number) => monitored.of(store).subscribe(number), {
      weight: 4,
      when: (store, number) => !monitored.of(store).isLive(number),
    })
    .operation('unsubscribe', [anyListener], (store, number) => monitored.of(store).unsubscribe(number), {
      when: (store, number) => monitored.of(store).isLive(number),
    })
    .operation('set', [], (store) => monitored.of(store).set(), { weight: 3 })
    .operation(
      'transaction',
      [fc.integer({ min: 1, max: 2 })],
      (store, sets) => monitored.of(store).transaction(sets),
      {
        weight: 2,
        when: (store) => store.transaction !== undefined,
      },
    )
    .defaults({ runs: 50, steps: 10 });
  return withOptional('transaction', made);
}
