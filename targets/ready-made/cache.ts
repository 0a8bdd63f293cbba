import * as fc from 'fast-check';
import { mustBe } from '../../harness/base/mistakes.js';
import type { Target } from '../../harness/describe/target.js';
import type { Faults } from '../../harness/environment/faults.js';
import { CacheBound } from './cache-bound.js';
import { Container } from './container.js';
import type { Entry, EntryMethods } from './entries.js';
import { entriesOf, requireEntries, requireSoundEntries, valueAt, without } from './entries.js';
import type { KeyKind, KeyTypes } from './keys.js';
import { type Kit, LazyKit } from './kit.js';
import type { CommonOptions, Maker } from './options.js';
import { DELETE, ENTRIES, GET, type Method, SET, SIZE } from './roles.js';
import { requireAsModelled, show, WELL_FORMED } from './rules.js';

export interface CacheKit<Key = number> extends Kit<Key> {
  readonly capacity: number;
  /** A listener that does nothing but fail. */
  readonly onEvict: () => void;
  /** A value weighs as much as it is. */
  readonly weigh: (value: number) => number;
}

export interface CacheOptions<Subject, Kind extends KeyKind = 'number'>
  extends CommonOptions<Kind, 'set' | 'get' | 'delete'>,
    EntryMethods<Subject, Kind> {
  /** A lookup that does not count as a use. Where the cache has none, `get` stands in. */
  peek?: Method<Subject, [key: KeyTypes[Kind]]>;
  /** The most entries, or the most weight, that it may hold. Default 4. */
  capacity?: number;
  /** For a cache that is bounded by weight: the total that it reports. */
  weight?: Method<Subject, [], number>;
}

const HEAVIEST = 3;

const MAKER: Maker<'set' | 'get' | 'peek' | 'delete' | 'size' | 'entries' | 'weight'> = {
  name: 'cacheTarget',
  roles: {
    set: SET,
    get: GET,
    peek: { ...GET, usual: ['peek'], optional: true },
    delete: DELETE,
    size: SIZE,
    entries: ENTRIES,
    weight: { ...SIZE, usual: [], optional: true },
  },
  operations: ['set', 'get', 'delete'],
  settings: {
    capacity: (value) =>
      mustBe(
        Number.isSafeInteger(value) && Number(value) > 0,
        'The option "capacity"',
        'a whole number above 0',
        value,
      ),
  },
};

class LazyCacheKit extends LazyKit implements CacheKit<unknown> {
  readonly capacity: number;

  constructor(faults: Faults, capacity: number) {
    super(faults);
    this.capacity = capacity;
  }

  get onEvict(): () => void {
    return this.faults.wrap('onEvict', () => {});
  }

  get weigh(): (value: number) => number {
    return this.faults.wrap('weigh', (value: number) => value);
  }
}

/** Which entries a cache evicts, and when, is its own affair. The one just used must stay. */
function requireAtMost(after: Entry[], modelled: Entry[], used: number): void {
  const kept = modelled.filter(([id]) => id === used || valueAt(after, id) !== undefined);
  requireEntries(after, kept);
}

/** A target with the operations `set`, `get` and `delete`. Its state, and its model, is the entries in its own order. */
export function cacheTarget<Subject extends object, Kind extends KeyKind = 'number'>(
  name: string,
  create: (kit: CacheKit<KeyTypes[Kind]>) => Subject | PromiseLike<Subject>,
  options: CacheOptions<NoInfer<Subject>, Kind> = {},
): Target<Subject, Entry[]> {
  const container = new Container(MAKER, create, options);
  const { capacity = 4 } = container.options as CacheOptions<Subject>;
  // Twice as many keys as fit, so that hits and evictions are both common.
  const anyId = container.ids(Math.min(2 * capacity, 2 ** 31) - 1);
  const bound = new CacheBound(container, capacity, (faults, given) => new LazyCacheKit(faults, given));
  const read = (cache: Subject): Entry[] => entriesOf(container, cache);

  const requireWithinCapacity = (cache: Subject): void => {
    let load = container.size(cache);
    if (container.can('weight')) {
      const reported = container.call('weight', cache);
      load = read(cache).reduce((sum, [, value]) => sum + value, 0);
      if (reported !== load) throw new Error(`its weight is ${show(reported)}, but its values weigh ${load}`);
    }
    if (load > capacity) throw new Error(`it holds ${load}, over ${bound.text}`);
  };

  return container
    .target(name, (faults) => bound.build(faults))
    .observe(read)
    .elements(read)
    .model(read)
    .invariant(WELL_FORMED, (cache) => {
      requireWithinCapacity(cache);
      const lookUp = container.can('peek') ? 'peek' : 'get';
      requireSoundEntries(container, cache, 'none', (key) => container.call(lookUp, cache, key));
    })
    .operation(
      'set',
      [anyId, fc.integer({ min: 1, max: Math.min(HEAVIEST, capacity) })],
      (cache, id, value, faults) => void container.call('set', cache, container.key(id, faults), value),
      {
        weight: 3,
        guarantee: container.claim('set'),
        postcondition: ({ before, after, args }) => requireAtMost(after, [...without(before, args[0]), args], args[0]),
      },
    )
    .operation(
      'get',
      [anyId],
      (cache, id, faults) => container.call('get', cache, container.key(id, faults)) ?? undefined,
      {
        guarantee: container.claim('get'),
        postcondition: ({ before, after, args: [id], result }) => {
          requireAsModelled('it returned', result, valueAt(before, id));
          requireAtMost(after, before, id);
        },
      },
    )
    .operation(
      'delete',
      [anyId],
      (cache, id, faults) => void container.call('delete', cache, container.key(id, faults)),
      {
        guarantee: container.claim('delete'),
        postcondition: ({ before, after, args: [id] }) => requireEntries(after, without(before, id)),
      },
    );
}
