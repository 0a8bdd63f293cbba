import { isSubjectsKey } from './stand-ins.js';

type Key = string | symbol;

/** The keys of an object, in the order in which a snapshot lists them. */
interface Layout {
  readonly keys: readonly Key[];
  readonly sorted: readonly Key[];
  readonly names: string[];
}

// Objects that are used as dictionaries have endless layouts.
const MOST_LAYOUTS = 1000;

const byLastKey = new Map<Key | undefined, Layout>();

export function compareNames(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function layoutOf(keys: readonly Key[]): Layout {
  const known = byLastKey.get(keys.at(-1));
  if (known?.keys.length === keys.length && known.keys.every((key, index) => key === keys[index])) return known;
  const sorted = keys.filter(isSubjectsKey).sort((a, b) => compareNames(a.toString(), b.toString()));
  const layout = { keys, sorted, names: sorted.map((key) => key.toString()) };
  if (byLastKey.size >= MOST_LAYOUTS) byLastKey.clear();
  byLastKey.set(keys.at(-1), layout);
  return layout;
}
