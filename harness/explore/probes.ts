// Values that report how code with no types uses them.
import { ANY, BOOLEAN, functionShape, ITEM, NUMBER, type Shape, VOID } from '../declarations/shape.js';

import * as names from './names.js';

interface Use {
  /** Of the first call. */
  args: unknown[];
  isAwaited: boolean;
}

const uses = new Map<string, Use>();
const spies = new WeakSet<object>();
const reads = new Set<string>();
let isFlipped = false;

// What any value is asked for.
const GENERAL = /^(length|then|valueOf|toString|toJSON|constructor|hasOwnProperty|forEach|slice|\d+|_.*)$/;

const isPair = (args: unknown[]): boolean => args.length === 2 && args.every((arg) => typeof arg === 'number');

function spy(id: string): unknown {
  const note = (...args: unknown[]): unknown => {
    const use = uses.get(id) ?? uses.set(id, { args, isAwaited: false }).get(id)!;
    const last = args.at(-1);
    if (typeof last === 'function') return last(null, 1);
    if (isPair(args)) return (args[0] as number) - (args[1] as number);
    const promise = Promise.resolve(isSpy(args[0]) ? 1 : (args[0] ?? 1));
    const noteAwait = (method: 'then' | 'catch' | 'finally'): PropertyDescriptor => ({
      get: (): unknown => ((use.isAwaited = true), promise[method].bind(promise)),
    });
    // oxlint-disable-next-line no-thenable
    const waits = { then: noteAwait('then'), catch: noteAwait('catch'), finally: noteAwait('finally') };
    const result = Object.defineProperties({ valueOf: () => 1 }, waits);
    spies.add(result);
    return result;
  };
  spies.add(note);
  return note;
}

function watch(hasMethods: boolean): object {
  const get = (target: object, name: string | symbol): unknown => {
    if (typeof name === 'symbol' || GENERAL.test(name)) return Reflect.get(target, name);
    reads.add(name);
    return hasMethods ? (): number => 1 : undefined;
  };
  return new Proxy({}, { get, has: (target, name) => get(target, name) !== undefined });
}

/** Sets a field, and notes when it is given another value. */
function flag(subject: object, name: string, first: boolean): object {
  let value = first;
  const set = (next: boolean): void => {
    value = next;
    isFlipped ||= next !== first;
  };
  Reflect.defineProperty(subject, name, { get: () => value, set });
  return subject;
}

export const wasFlipped = (): boolean => isFlipped;

/** What the code of a probe refers to. */
export const PROBES = { spy, watch, flag };

export function resetProbes(): void {
  uses.clear();
  reads.clear();
  isFlipped = false;
}

/** A function that notes its calls. */
export const spyShape = (id: string): Shape => ({ kind: 'probe', text: `probes.spy(${JSON.stringify(id)})` });

/** An object that notes which of its members are read. */
export const watchShape = (hasMethods: boolean): Shape => ({ kind: 'probe', text: `probes.watch(${hasMethods})` });

/** Whether it is a spy, or what one gave. */
export const isSpy = (value: unknown): boolean => spies.has(value as object);

export const membersRead = (): string[] => [...reads];

export const spiesCalled = (): number => uses.size;

export const LISTENER = functionShape({}, VOID);

export const comparator = (result: Shape): Shape => functionShape({ a: ITEM, b: ITEM }, result);

/** The type of the function that a spy was taken for, if it was called. */
export function shapeOfSpy(id: string, name: string): Shape | undefined {
  const use = uses.get(id);
  if (use === undefined) return undefined;
  const { args, isAwaited } = use;
  const given: Record<string, Shape> = args.length > 0 ? { value: ANY } : {};
  if (typeof args.at(-1) === 'function') {
    const before = Object.fromEntries(args.slice(0, -1).map((_arg, index) => [`value${index || ''}`, ANY]));
    return functionShape({ ...before, done: functionShape({ error: ANY, result: ITEM }, VOID) }, VOID);
  }
  if (isAwaited) return functionShape(given, { kind: 'promise', of: ANY });
  if (names.isListener(name)) return LISTENER;
  if (isPair(args)) return comparator(names.isBooleanComparison(name) || names.isEquality(name) ? BOOLEAN : NUMBER);
  return names.isTest(name) && typeof args[0] === 'number'
    ? functionShape({ item: ITEM }, BOOLEAN)
    : functionShape(given, ANY);
}
