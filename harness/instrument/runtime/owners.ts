import { promisify, types } from 'node:util';
import type { Callable } from '../../faults/failure.js';
import { BUILT_IN, WRAPPED_SITE } from '../../state/stand-ins.js';
import { isQuietInNode } from './built-ins.js';
import { PROBES } from './table.js';

export interface Call {
  readonly fn: Callable;
  readonly self: unknown;
  readonly args: unknown[];
  readonly constructs: boolean;
}

/** `wrapped` is a site by itself, such as what `faults.wrap` returns. */
export type Owner = 'own' | 'built-in' | 'wrapped' | 'foreign';

const NATIVE = /\{\s*\[native code\]\s*\}$/;
const sourceOf = Reflect.get(Function.prototype, 'toString') as (this: unknown) => string;
const BIND: unknown = Reflect.get(Function.prototype, 'bind');
const owners = new WeakMap<object, Owner>();

/** What instrumented code bound or promisified, by the result. Nothing else tells whose such a function is. */
const targets = new WeakMap<object, object>();
const promisified = new WeakSet<object>();

export function noteDerived(fn: unknown, self: unknown, args: unknown[], result: unknown): void {
  const target = fn === BIND ? self : fn === promisify ? args[0] : undefined;
  if (target === undefined || target === result) return;
  targets.set(result as object, targetOf(target as object));
  if (fn === promisify || promisified.has(target as object)) promisified.add(result as object);
}

export function targetOf(fn: object): object {
  return targets.get(fn) ?? fn;
}

/** Such a function turns every throw into a rejection. */
export function onlyRejects(fn: object): boolean {
  const target = targetOf(fn);
  return promisified.has(fn) || (types.isAsyncFunction(target) && !types.isGeneratorFunction(target));
}

export function ownerOf(fn: object): Owner {
  if (types.isProxy(fn)) return 'foreign';
  // Wrappers are made anew for each subject, and are quicker to recognise than to remember.
  if (Object.hasOwn(fn, WRAPPED_SITE)) return 'wrapped';
  let owner = owners.get(fn);
  if (owner === undefined) owners.set(fn, (owner = findOwner(fn)));
  return owner;
}

function findOwner(fn: object): Owner {
  const target = targetOf(fn);
  if (target !== fn) return ownerOf(target);
  const source = sourceOf.call(fn);
  if (source.includes(PROBES)) return 'own';
  if (BUILT_IN in fn || isQuietInNode(fn)) return 'built-in';
  return NATIVE.test(source) && !nameOf(fn).startsWith('bound ') ? 'built-in' : 'foreign';
}

export function nameOf(fn: object): string {
  const name: unknown = Object.getOwnPropertyDescriptor(fn, 'name')?.value;
  return typeof name === 'string' ? name : '';
}
