import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import { promisify, types } from 'node:util';
import type { Callable } from '../../faults/failure.js';
import { BUILT_IN, harnessOwn, WRAPPED_SITE } from '../../state/stand-ins.js';
import { PROBES } from '../../source/probes-name.js';
import { isQuietInNode } from './built-ins.js';
import { functionBehind } from './definitions.js';

export interface Call {
  readonly fn: Callable;
  readonly self: unknown;
  readonly args: unknown[];
  readonly constructs: boolean;
}

/** `wrapped` is a site by itself, such as what `faults.wrap` returns. */
export type Owner = 'own' | 'built-in' | 'wrapped' | 'foreign';

const NATIVE = /\{\s*\[native code\]\s*\}$/;
const toText = Reflect.get(Function.prototype, 'toString') as (this: unknown) => string;
const BIND: unknown = Reflect.get(Function.prototype, 'bind');
const BINDS_CONTEXT = new Set<unknown>(
  [AsyncResource, AsyncResource.prototype, AsyncLocalStorage].map((holder): unknown => Reflect.get(holder, 'bind')),
);
const owners = harnessOwn(new WeakMap<object, Owner>());

/** The function behind each that was bound, promisified or put in a proxy. */
const targets = harnessOwn(new WeakMap<object, object>());
const promisified = harnessOwn(new WeakSet<object>());

export function noteDerived(fn: unknown, self: unknown, args: unknown[], result: unknown): void {
  if (fn === Function) owners.set(result as object, 'own');
  const target = fn === BIND ? self : fn === promisify || BINDS_CONTEXT.has(fn) ? args[0] : undefined;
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
  // Wrappers are made anew for each subject, and are quicker to recognise than to remember.
  if (!types.isProxy(fn) && Object.hasOwn(fn, WRAPPED_SITE)) return 'wrapped';
  let owner = owners.get(fn);
  if (owner === undefined) owners.set(fn, (owner = findOwner(fn)));
  return owner;
}

function findOwner(fn: object): Owner {
  const target = targetOf(fn);
  if (target !== fn) return ownerOf(target);
  if (types.isProxy(fn)) return ownerBehind(fn);
  const source = sourceOf(fn);
  if (source.includes(PROBES)) return 'own';
  if (BUILT_IN in fn || isQuietInNode(fn)) return 'built-in';
  if (!NATIVE.test(source)) return 'foreign';
  return nameOf(fn).startsWith('bound ') ? ownerBehind(fn) : 'built-in';
}

/** Of a function that was bound, or put in a proxy, where no probe saw it. */
function ownerBehind(fn: object): Owner {
  const behind = functionBehind(fn);
  if (behind === undefined) return 'foreign';
  const owner = ownerOf(behind);
  targets.set(fn, targetOf(behind));
  if (promisified.has(behind)) promisified.add(fn);
  // A built-in such as `call` or `emit` may be bound to what it calls. Only those that settle a promise have no name.
  return owner === 'built-in' && nameOf(targetOf(fn)) !== '' ? 'foreign' : owner;
}

export function sourceOf(fn: object): string {
  return toText.call(fn);
}

export function nameOf(fn: object): string {
  const name: unknown = Object.getOwnPropertyDescriptor(fn, 'name')?.value;
  return typeof name === 'string' ? name : '';
}
