import { nodeGlobal } from '../base/realm.js';
import { capture } from '../state/capture.js';
import { sameGraph } from '../state/compare.js';
import type { Snapshot } from '../state/snapshot.js';

export type Copier = () => unknown;

const DEEPEST = 50;

export function isPrimitive(value: unknown): boolean {
  return value === null || (typeof value !== 'object' && typeof value !== 'function');
}

/** An array without holes, or an object of no class, with nothing but ordinary fields. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (isPrimitive(value)) return false;
  const keys = Reflect.ownKeys(value as object);
  const prototype: unknown = Object.getPrototypeOf(value);
  if (Array.isArray(value)) return prototype === Array.prototype && keys.length === value.length + 1;
  const isOrdinary = (key: string | symbol): boolean => {
    const { enumerable, writable } = Object.getOwnPropertyDescriptor(value, key)!;
    return typeof key === 'string' && key !== '__proto__' && enumerable === true && writable === true;
  };
  return (prototype === Object.prototype || prototype === null) && keys.every(isOrdinary);
}

const constants = new WeakMap<object, Copier>();

/**
 * An object that an arbitrary gives every time, as `fc.constantFrom` does. It may be used as a key, so it is passed
 * as it is; but once an operation has changed it, copies of what it was are passed.
 */
function constantCopier(constant: object): Copier {
  let copier = constants.get(constant);
  if (copier) return copier;
  const copy = plainCopier(constant, undefined, 0) ?? builtinCopier(constant) ?? instanceCopier(constant);
  const pristine: Snapshot = copy && capture(constant, {});
  let isChanged = false;
  copier = () => (copy && (isChanged ||= !sameGraph(pristine, capture(constant, {}))) ? copy() : constant);
  constants.set(constant, copier);
  return copier;
}

function builtinCopier(value: object): Copier | undefined {
  try {
    const pristine = nodeGlobal.structuredClone(value);
    // A clone belongs to Node's realm, which may not be that of the value.
    const copy: Copier = () =>
      Object.setPrototypeOf(nodeGlobal.structuredClone(pristine), Object.getPrototypeOf(value));
    return sameGraph(capture(pristine, {}), capture(value, {})) ? copy : undefined;
  } catch {
    return undefined;
  }
}

function instanceCopier(value: object): Copier | undefined {
  const fields = plainCopier({ ...value }, undefined);
  const copy = (): unknown => Object.setPrototypeOf(fields!(), Object.getPrototypeOf(value));
  return fields && sameGraph(capture(copy(), {}), capture(value, {})) ? copy : undefined;
}

/**
 * Makes fresh copies of plain data; undefined for anything else.
 * `twin` is the same value generated a second time: what the two share is a constant.
 */
export function plainCopier(value: unknown, twin: unknown, depth = 0): Copier | undefined {
  if (isPrimitive(value)) return () => value;
  if (value === twin) return constantCopier(value as object);
  if (depth > DEEPEST || !isPlain(value)) return undefined;
  if (Array.isArray(value) && value.every(isPrimitive)) {
    const pristine = value.slice();
    return () => pristine.slice();
  }
  const keys = Object.keys(value);
  const parts = keys.map((key) => plainCopier(value[key], (twin as typeof value | undefined)?.[key], depth + 1));
  if (parts.includes(undefined)) return undefined;
  if (Array.isArray(value)) return () => parts.map((part) => part!());
  const copy: Copier = () => Object.fromEntries(keys.map((key, index) => [key, parts[index]!()]));
  return Object.getPrototypeOf(value) === null ? () => Object.setPrototypeOf(copy(), null) : copy;
}
