// Jest runs each test file, and this package with it, in a realm of its own. Node's modules stay outside it, so what
// they make is no instance of the classes here, and `process` here is only a copy.
import { types } from 'node:util';
import { runInThisContext } from 'node:vm';

export const nodeGlobal: typeof globalThis = runInThisContext('globalThis');
export const nodeProcess: NodeJS.Process = nodeGlobal.process;

/** A value that every copy of this package in the process shares. The first to ask makes it. */
export function oncePerProcess<Value>(name: string, make: () => Value): Value {
  const key = Symbol.for(`panic-check.${name}`);
  if (!(key in nodeGlobal)) Object.defineProperty(nodeGlobal, key, { value: make() });
  return Reflect.get(nodeGlobal, key) as Value;
}

export function isPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise || value instanceof nodeGlobal.Promise;
}

export function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}

const NODES_OBJECT_PROTOTYPE = nodeGlobal.Object.prototype;

export function isObjectPrototype(value: unknown): boolean {
  return value === Object.prototype || value === NODES_OBJECT_PROTOTYPE;
}
