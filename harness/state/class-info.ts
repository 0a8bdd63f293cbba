import { AsyncResource } from 'node:async_hooks';
import { types } from 'node:util';
import { customClassCount, isDom } from './dom.js';
import { PrivateFields } from './private-fields.js';
import { harnessOwn } from './stand-ins.js';

export type Builtin =
  'array' | 'map' | 'set' | 'bytes' | 'date' | 'regexp' | 'boxed' | 'error' | 'text' | 'dom' | 'opaque' | 'none';

/** What all the objects with one prototype have in common. */
export interface ClassInfo {
  readonly name: string;
  readonly builtin: Builtin;
  /** It keeps contents that cannot be read, as a database, a socket or a DOM node does. */
  readonly isHandle?: boolean;
  readonly privateFields: PrivateFields | undefined;
}

// Node's own objects that hold clocks, ids or descriptors, which differ from run to run.
const TIMERS = new Set<unknown>(['Timeout', 'Immediate']);
const HANDLES = new Set<unknown>(['FileHandle', 'Socket', 'Server', 'ChildProcess', 'Worker', 'MessagePort']);
const HANDLE_METHODS = ['unref', 'getAsyncId'];
// These fill caches when they are read, so they are compared by what they stand for.
const TEXTS = new Set<unknown>(['URL', 'URLSearchParams', 'Headers', 'AbortController', 'AbortSignal']);
// Native, but nothing in them changes.
const CONSTANT_HANDLES = /^(KeyObjectHandle|Converter|Module)$/;
const NATIVE = /\{\s*\[native code\]\s*\}$/;
const MAY_DECLARE_PRIVATE = /#[\p{ID_Start}$_]/u;

export function sourceOf(fn: object): string {
  return Function.prototype.toString.call(fn);
}

export function isNative(fn: object): boolean {
  return NATIVE.test(sourceOf(fn));
}

/** Reads a data property without running a getter. */
export function ownValue(object: object, key: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(object, key)?.value;
}

function constructorsOf(prototype: object | null): object[] {
  const constructors: object[] = [];
  for (let level = prototype; level !== null; level = Object.getPrototypeOf(level)) {
    const constructor = ownValue(level, 'constructor');
    if (typeof constructor === 'function') constructors.push(constructor);
  }
  return constructors;
}

function builtinOf(object: object): Builtin {
  if (Array.isArray(object)) return 'array';
  if (types.isMap(object)) return 'map';
  if (types.isSet(object)) return 'set';
  if (ArrayBuffer.isView(object) || types.isAnyArrayBuffer(object)) return 'bytes';
  if (types.isDate(object)) return 'date';
  if (types.isRegExp(object)) return 'regexp';
  if (types.isBoxedPrimitive(object)) return 'boxed';
  return types.isNativeError(object) ? 'error' : 'none';
}

export function isIterator(object: object): boolean {
  if (types.isGeneratorObject(object)) return true;
  const tag = ownValue(Object.getPrototypeOf(object) ?? object, Symbol.toStringTag);
  return typeof tag === 'string' && tag.includes('Iterator');
}

function isNativeAddOn(constructor: object): boolean {
  const name = String(ownValue(constructor, 'name'));
  const isStandard = [globalThis, Intl, Object(Reflect.get(globalThis, 'Temporal'))].some((scope) => name in scope);
  return isNative(constructor) && !isStandard && name !== 'TypedArray' && !CONSTANT_HANDLES.test(name);
}

function privateFieldsOf(constructors: object[]): PrivateFields | undefined {
  const withPrivates = constructors.filter((constructor) => {
    const source = sourceOf(constructor);
    return source.startsWith('class') && MAY_DECLARE_PRIVATE.test(source);
  });
  return withPrivates.length > 0 ? new PrivateFields(withPrivates.reverse()) : undefined;
}

function describeClass(object: object, prototype: object | null): ClassInfo {
  const constructors = constructorsOf(prototype);
  const names = constructors.map((constructor) => ownValue(constructor, 'name'));
  const name = typeof names[0] === 'string' && names[0] !== 'Object' ? names[0] : '';
  const isNodes = (kinds: Set<unknown>): boolean =>
    names.some((each) => kinds.has(each)) && HANDLE_METHODS.some((method) => method in object);
  const isWeak = types.isWeakMap(object) || types.isWeakSet(object) || names.includes('WeakRef');
  const isHandle = isNodes(HANDLES);
  if (
    isHandle ||
    isWeak ||
    isNodes(TIMERS) ||
    types.isPromise(object) ||
    isIterator(object) ||
    object instanceof AsyncResource
  )
    return { name: name || 'Iterator', builtin: 'opaque', isHandle, privateFields: undefined };
  if (TEXTS.has(name) && constructors[0] === Reflect.get(globalThis, name))
    return { name, builtin: 'text', privateFields: undefined };
  if (isDom(object, names)) {
    const privateFields = privateFieldsOf(constructors.slice(0, customClassCount(names)));
    return { name, builtin: 'dom', isHandle: true, privateFields };
  }
  return {
    name,
    builtin: builtinOf(object),
    isHandle: typeof object !== 'function' && constructors.some(isNativeAddOn),
    privateFields: privateFieldsOf(constructors),
  };
}

const PLAIN: ClassInfo = { name: '', builtin: 'none', privateFields: undefined };
const REVOKED: ClassInfo = { name: 'Revoked proxy', builtin: 'opaque', privateFields: undefined };

/** By prototype, and then by what the object really is: a proxy of a Map has the prototype of one, and is none. */
const known = harnessOwn(
  new WeakMap<object, { inheritsBuiltin: boolean; kinds: Partial<Record<Builtin | 'proxy', ClassInfo>> }>(),
);

function isRevoked(proxy: object): boolean {
  try {
    Array.isArray(proxy);
    return false;
  } catch {
    return true;
  }
}

export function classInfo(object: object): ClassInfo {
  const isProxy = types.isProxy(object);
  if (isProxy && isRevoked(object)) return REVOKED;
  const prototype: object | null = Object.getPrototypeOf(object);
  if (prototype === null || prototype === Object.prototype) return PLAIN;
  let entry = known.get(prototype);
  if (entry === undefined) {
    const isBuiltin = (constructor: object): boolean =>
      ownValue(constructor, 'name') !== 'Object' && isNative(constructor);
    known.set(prototype, (entry = { inheritsBuiltin: constructorsOf(prototype).some(isBuiltin), kinds: {} }));
  }
  if (isProxy) return (entry.kinds.proxy ??= { ...describeClass(object, prototype), privateFields: undefined });
  return (entry.kinds[entry.inheritsBuiltin ? builtinOf(object) : 'none'] ??= describeClass(object, prototype));
}
