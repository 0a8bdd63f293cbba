import { mustBe, mustBeFunction, mustBeOneOf, mustHaveOnly } from '../../harness/base/mistakes.js';
import { DESCRIPTION } from '../../harness/describe/description.js';
import { Target, target } from '../../harness/describe/target.js';
import type { Faults } from '../../harness/environment/faults.js';
import { isFound, requireOrder, requireSize, show, WELL_FORMED } from './rules.js';

/** How to read a container, by one of `pop`, `keys`, `forEach` and `entries`, and the rules that it keeps. */
export interface Contents<Subject, Key> {
  /** Removes the first item and returns it. It needs `size`. */
  pop?: (subject: Subject) => unknown;
  keys?: (subject: Subject) => Iterable<Key>;
  forEach?: (subject: Subject, visit: (key: Key) => undefined) => unknown;
  entries?: (subject: Subject) => Iterable<readonly [Key, unknown] | readonly unknown[]>;
  /** It yields this many items. */
  size?: (subject: Subject) => number;
  /** It finds each key that it yields. Any answer but `false`, `null` and `undefined` means yes. */
  has?: (subject: Subject, key: Key) => unknown;
  /** With `entries`: it gives the value of each. */
  get?: (subject: Subject, key: Key) => unknown;
  order?: 'ascending' | 'descending';
  /** It yields no key twice. */
  unique?: boolean;
  /** The most items that it may hold. */
  capacity?: number;
}

const READERS = ['pop', 'keys', 'forEach', 'entries'] as const;
const FUNCTIONS = [...READERS, 'size', 'has', 'get'] as const;
// How far a listing is followed, past its size or where it has none. Damaged links can form a cycle.
const SURPLUS = 8;
const LONGEST = 100_000;
const ENOUGH = new Error('The listing went on for too long.');

function mistakesIn<Subject, Key>(contents: Contents<Subject, Key>): string[] {
  const unknown = mustHaveOnly('containerTarget()', [...FUNCTIONS, 'order', 'unique', 'capacity'], contents);
  if (unknown.length > 0) return unknown;
  const { pop, size, order = 'ascending', capacity = 1 } = contents;
  const readers = READERS.filter((name) => contents[name] !== undefined);
  return [
    ...mustBe(readers.length === 1, 'The way to read a container', `one of ${READERS.join(', ')}`, readers),
    ...FUNCTIONS.flatMap((name) => (name in contents ? mustBeFunction(`The option "${name}"`, contents[name]) : [])),
    ...mustBe(!pop || size !== undefined, 'With "pop", the option "size"', 'a function', size),
    ...mustBeOneOf('The option "order"', ['ascending', 'descending'], order),
    ...mustBe(capacity > 0, 'The option "capacity"', 'a number above 0', capacity),
  ];
}

function itemsOf<Subject, Key>(
  { pop, keys, forEach, entries, size }: Contents<Subject, Key>,
  subject: Subject,
): unknown[] {
  const items: unknown[] = [];
  const most = size ? Math.max(size(subject) || 0, 0) + SURPLUS : LONGEST;
  const visit = (item: unknown): undefined => {
    if (items.push(item) >= most) throw ENOUGH;
  };
  try {
    if (pop) while (size!(subject) > 0) visit(pop(subject));
    else if (forEach) forEach(subject, visit);
    // Some iterators yield one array again and again.
    else if (entries) for (const [key, value] of entries(subject)) visit([key, value]);
    else for (const key of keys!(subject)) visit(key);
  } catch (error) {
    if (error !== ENOUGH) throw error;
  }
  return items;
}

function requireWellFormed<Subject, Key>(contents: Contents<Subject, Key>, subject: Subject): void {
  const { entries, has, get, order = 'none', unique, capacity = Infinity } = contents;
  const size = contents.size?.(subject);
  const items = itemsOf(contents, subject);
  const pairs = (entries ? items : items.map((key) => [key])) as [Key, unknown][];
  const keys = pairs.map(([key]) => key);
  if (keys.some((key) => key === undefined)) throw new Error(`it yields undefined among ${show(keys)}`);
  if (unique && new Set(keys).size < keys.length) throw new Error(`it yields a key twice in ${show(keys)}`);
  if (contents.size) requireSize(size, keys);
  if (keys.length > capacity) throw new Error(`it holds ${keys.length}, over its capacity of ${capacity}`);
  requireOrder(keys as number[], order);
  for (const [key, value] of pairs) {
    if (has && !isFound(has(subject, key))) throw new Error(`it yields ${show(key)}, but does not find it`);
    const found = entries && get ? get(subject, key) : value;
    if (!Object.is(found, value)) throw new Error(`it yields ${show([key, value])}, but a lookup gives ${show(found)}`);
  }
}

/** A target with the observer, the elements and the invariant of a container. Its operations are yours to add. */
export function containerTarget<Subject, Key = number>(
  name: string,
  create: (faults: Faults) => Subject,
  contents: Contents<NoInfer<Awaited<Subject>>, Key>,
): Target<Awaited<Subject>> {
  const read = (subject: Awaited<Subject>): unknown[] => itemsOf(contents, subject);
  const description = target(name, create)
    .observe(read)
    // A key counts apart from its entry: a failed overwrite may leave either value, but not neither.
    .elements((subject) =>
      read(subject).flatMap((item) => (contents.entries ? [(item as unknown[])[0], item] : [item])),
    )
    .invariant(WELL_FORMED, (subject) => requireWellFormed(contents, subject))[DESCRIPTION];
  return new Target({ ...description, mistakes: [...description.mistakes, ...mistakesIn(contents)] });
}
