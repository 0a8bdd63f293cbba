import { types } from 'node:util';
import { classInfo, isNative, ownValue } from './class-info.js';
import { variablesOf } from './closures.js';
import { descend, NO_PATTERNS, type Patterns } from './ignore.js';
import type { Field } from './private-fields.js';
import { BUILT_IN, HARNESS_OBJECT, isSubjectsKey, standIns, WRAPPED_FUNCTION } from './stand-ins.js';

/** The name under which the entries of weak collections are reported and revealed. */
export const WEAK_ENTRIES = 'WeakMap';

/** For each weak collection that a subject has added to, the keys. */
export type WeakKeys = Map<WeakMap<object, unknown> | WeakSet<object>, Set<object>>;

/** A value that the default view cannot see, and the object by which it is reached. */
export interface HiddenValue {
  readonly holder: object;
  readonly name: string;
  readonly value: unknown;
}

const MOST_OBJECTS = 20_000;
const MOST_CLOSURES = 150;

function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

function partsOf(object: object): [key: string, value: unknown][] {
  const { builtin, privateFields } = classInfo(object);
  if (!['none', 'array', 'map', 'set'].includes(builtin) || Object.hasOwn(object, HARNESS_OBJECT)) return [];
  const parts = privateFields?.read(object) ?? [];
  // The function inside a wrapper is the user's, and so is its closure.
  for (const key of Reflect.ownKeys(object).filter((each) => isSubjectsKey(each) || each === WRAPPED_FUNCTION)) {
    const { value, get } = Object.getOwnPropertyDescriptor(object, key) as { value?: unknown; get?: unknown };
    if (key !== 'prototype') parts.push([key.toString(), value ?? get]);
  }
  if (types.isMap(object))
    for (const [key, value] of Map.prototype.entries.call(object)) parts.push(['', key], ['', value]);
  if (types.isSet(object)) for (const value of Set.prototype.values.call(object)) parts.push(['', value]);
  return parts;
}

/** Goes through all that a subject holds, level by level. Without `inside` it stops where the default view does. */
export class GraphWalk {
  readonly met = new Set<object>();
  readonly hidden: HiddenValue[] = [];
  readonly #inside: { weakKeys: WeakKeys; shared: ReadonlySet<object> } | undefined;
  #next: [object, Patterns][] = [];
  #closures = 0;

  constructor(root: unknown, ignored: Patterns, inside?: { weakKeys: WeakKeys; shared: ReadonlySet<object> }) {
    this.#inside = inside;
    this.#meet(root, ignored);
    // A class that is declared in `create` keeps its variables there.
    if (inside && isObject(root)) this.#meet(Object.getPrototypeOf(root), NO_PATTERNS);
  }

  /** False once there is no level left. */
  advance(): boolean {
    for (const [object, patterns] of this.#next.splice(0)) {
      if (this.#inside?.shared.has(object)) continue;
      for (const [key, value] of partsOf(object)) {
        const below = patterns.length === 0 ? patterns : descend(patterns, key);
        if (below) this.#meet(value, below);
      }
      for (const [name, value] of this.#hiddenIn(object)) {
        this.hidden.push({ holder: object, name, value });
        this.#meet(value, NO_PATTERNS);
      }
    }
    return this.#next.length > 0;
  }

  finish(): this {
    while (this.advance());
    return this;
  }

  #meet(value: unknown, patterns: Patterns): void {
    if (!isObject(value) || this.met.has(value) || this.met.size >= MOST_OBJECTS) return;
    this.met.add(value);
    const real = standIns.get(value);
    if (real) this.#meet(real, patterns);
    else this.#next.push([value, patterns]);
  }

  #hiddenIn(object: object): Field[] {
    if (this.#inside === undefined) return [];
    const entries = [...this.#inside.weakKeys].flatMap(([collection, keys]) =>
      (collection === object ? [...keys] : keys.has(object) ? [object] : [])
        .filter((key) => collection.has(key))
        .map((key) => (types.isWeakMap(collection) ? collection.get(key) : true)),
    );
    const variables = this.#hasVariables(object) && this.#closures++ < MOST_CLOSURES ? variablesOf(object) : [];
    return entries.length > 0 ? [...variables, [WEAK_ENTRIES, entries]] : variables;
  }

  #hasVariables(object: object): boolean {
    if (typeof object !== 'function')
      return types.isGeneratorObject(object) || types.isPromise(object) || classInfo(object).name === 'WeakRef';
    if ([WRAPPED_FUNCTION, BUILT_IN, HARNESS_OBJECT].some((mark) => Object.hasOwn(object, mark))) return false;
    return !isNative(object) || String(ownValue(object, 'name')).startsWith('bound ');
  }
}

/** Adds to `shared` what two subjects both hold. It is not entered: a module's closure may lead to all of Node. */
export function findShared(shared: Set<object>, first: GraphWalk, second: GraphWalk): void {
  do for (const object of first.met) if (second.met.has(object)) shared.add(object);
  while ([first.advance(), second.advance()].includes(true));
}
