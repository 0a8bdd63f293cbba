// Which entries of an object a call of a built-in may change.
import { types } from 'node:util';
import { type Call, nameOf } from './owners.js';

export const ABSENT = Symbol('absent');

export interface Mutation {
  object: object;
  keys: unknown[];
  /** The keys are those of a map or set, not properties. */
  entries: boolean;
}

const REARRANGES = new Set(['shift', 'unshift', 'splice', 'sort', 'reverse', 'fill', 'copyWithin', 'set']);
const SETS_ENTRY = new Set(['set', 'add', 'delete', 'getOrInsert', 'getOrInsertComputed']);
const SETS_PROPERTY = new Set<unknown>([
  Object.defineProperty,
  Reflect.defineProperty,
  Reflect.set,
  Reflect.deleteProperty,
]);
const COPIES =
  /^(?:slice|map|filter|concat|flat|flatMap|from|of|create|keys|values|entries|fromEntries|split|parse|structuredClone|with|to[A-Z]\w+|Array)$/;

export function mutationOf({ fn, self, args }: Call): Mutation | undefined {
  const name = nameOf(fn);
  const [first, ...rest] = args;
  if (SETS_PROPERTY.has(fn)) return { object: Object(first), keys: [args[1]], entries: false };
  if (fn === Object.assign) {
    const keys = rest.flatMap((source) => (types.isProxy(source) ? [] : Reflect.ownKeys(Object(source))));
    return { object: Object(first), keys, entries: false };
  }
  if (Array.isArray(self) || types.isTypedArray(self)) {
    const { length } = self;
    if (name === 'push') return { object: self, keys: indices(length, length + args.length), entries: false };
    if (name === 'pop') return { object: self, keys: [length - 1], entries: false };
    return REARRANGES.has(name) ? { object: self, keys: indices(0, length + args.length), entries: false } : undefined;
  }
  if (!classOf(self)) return undefined;
  if (name === 'clear') return { object: self as object, keys: keysOf(self as object), entries: true };
  return SETS_ENTRY.has(name) ? { object: self as object, keys: [first], entries: true } : undefined;
}

export function returnsCopy({ fn }: Call): boolean {
  return COPIES.test(nameOf(fn));
}

export function indices(from: number, to: number): number[] {
  return Array.from({ length: to - from }, (_, index) => from + index);
}

type Collection = { has: Call['fn']; get?: Call['fn']; keys?: Call['fn'] };

/** A subclass may override its methods, so those of the built-in are used. */
function classOf(value: unknown): Collection | undefined {
  const builtIn = types.isMap(value)
    ? Map
    : types.isSet(value)
      ? Set
      : types.isWeakMap(value)
        ? WeakMap
        : types.isWeakSet(value)
          ? WeakSet
          : undefined;
  return builtIn?.prototype as Collection | undefined;
}

export function keysOf(collection: object): unknown[] {
  return [...((classOf(collection)!.keys?.call(collection) ?? []) as Iterable<unknown>)];
}

export function readEntry(collection: object, key: unknown): unknown {
  const { has, get } = classOf(collection)!;
  return has.call(collection, key) ? get?.call(collection, key) : ABSENT;
}

/** Runs no getter. What a setter writes is recorded inside it, if it is instrumented. */
export function readProperty(object: object, key: PropertyKey): unknown {
  const descriptor = Object.getOwnPropertyDescriptor(object, key);
  return descriptor === undefined ? ABSENT : descriptor.value;
}
