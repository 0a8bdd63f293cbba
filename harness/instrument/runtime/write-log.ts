import { types } from 'node:util';
import { harnessOwn } from '../../state/stand-ins.js';
import { ABSENT, indices, keysOf, mutationOf, readEntry, readProperty, returnsCopy } from './mutations.js';
import { type Call, ownerOf } from './owners.js';
import type { Spot } from './registry.js';

// Keeps a step that rearranges a huge array again and again from filling the memory.
const MOST_RECORDS = 2_000_000;

/** One field, element, entry or variable, with the value that it had before each write to it. */
interface Slot {
  readonly read: () => unknown;
  readonly writes: { spot: Spot; before: unknown; order: number }[];
}

type Slots = Map<object, Map<unknown, Slot>>;

/** The writes of one step. Whether one was undone is told by values, however the undoing was spelled. */
export class WriteLog {
  readonly #properties: Slots = new Map();
  readonly #entries: Slots = new Map();
  readonly #keyOrders = new Map<object, unknown[]>();
  readonly #created = harnessOwn(new WeakSet<object>());
  #records = 0;

  created(object: object): void {
    this.#created.add(object);
  }

  returned(call: Call, result: unknown): void {
    if (Object(result) !== result) return;
    if (call.constructs || (ownerOf(call.fn) === 'built-in' && returnsCopy(call))) this.created(result as object);
  }

  beforeField(spot: Spot, value: unknown, key: unknown, readPrivate?: (object: unknown) => unknown): void {
    // Looking into a proxy, or making a string of an object, would run the user's code.
    if (Object(value) !== value || types.isProxy(value) || Object(key) === key) return;
    const object = value as object;
    const name = typeof key === 'symbol' ? key : String(key);
    if (Array.isArray(object) && name === 'length') {
      // Only the elements count, since `push` and `pop` change the length too.
      for (const index of indices(0, object.length)) this.beforeField(spot, object, index);
      return;
    }
    const read = (): unknown => (readPrivate ? readPrivate(object) : readProperty(object, name));
    this.#record(this.#properties, object, name, spot, read);
  }

  beforeVariable(spot: Spot, read: () => unknown): void {
    this.#record(this.#properties, spot.table, spot.place.key, spot, read);
  }

  beforeCall(spot: Spot, call: Call): void {
    const mutation = mutationOf(call);
    if (mutation === undefined) return;
    const { object, keys, entries } = mutation;
    if (entries && !this.#keyOrders.has(object)) this.#keyOrders.set(object, keysOf(object));
    for (const key of keys) {
      if (entries) this.#record(this.#entries, object, key, spot, () => readEntry(object, key));
      else this.beforeField(spot, object, key);
    }
  }

  /** The places of the writes that still stand, each once, in the order in which they were made. */
  standing(): Spot[] {
    const writes = [this.#properties, this.#entries].flatMap((slots) =>
      [...slots]
        .filter(([object]) => !this.#created.has(object))
        .flatMap(([object, byKey]) => {
          const reordered = slots === this.#entries && this.#wasReordered(object);
          return [...byKey.values()].flatMap((slot) => standingWrites(slot, reordered));
        }),
    );
    return [...new Set(writes.sort((a, b) => a.order - b.order).map(({ spot }) => spot))];
  }

  #record(slots: Slots, object: object, key: unknown, spot: Spot, read: () => unknown): void {
    if (this.#records === MOST_RECORDS || spot.table.sources.length === 0) return;
    const byKey = slots.get(object) ?? new Map<unknown, Slot>();
    const slot = byKey.get(key) ?? { read, writes: [] };
    slots.set(object, byKey.set(key, slot));
    slot.writes.push({ spot, before: valueOf(slot), order: this.#records++ });
  }

  #wasReordered(collection: object): boolean {
    const [before, now] = [this.#keyOrders.get(collection)!, keysOf(collection)];
    const [had, has] = [new Set(before), new Set(now)];
    const kept = before.filter((key) => has.has(key));
    return now.filter((key) => had.has(key)).some((key, index) => !Object.is(key, kept[index]));
  }
}

/** A private field or a variable may not exist yet. */
function valueOf(slot: Slot): unknown {
  try {
    return slot.read();
  } catch {
    return ABSENT;
  }
}

/** When a value comes back, every write since it left is undone: except that a key put back goes to the end. */
function standingWrites(slot: Slot, reordered: boolean): Slot['writes'] {
  const standing: Slot['writes'] = [];
  const departures = new Map<unknown, number>();
  const last = valueOf(slot);
  for (const [index, write] of slot.writes.entries()) {
    const after = index + 1 < slot.writes.length ? slot.writes[index + 1]!.before : last;
    if (Object.is(write.before, after)) continue;
    departures.set(write.before, standing.push(write) - 1);
    const since = reordered && write.before === ABSENT ? undefined : departures.get(after);
    if (since !== undefined) for (const undone of standing.splice(since)) departures.delete(undone.before);
  }
  return standing;
}
