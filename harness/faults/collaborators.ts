import { isError, isObjectPrototype, isPromise, nodeGlobal } from '../base/realm.js';
import { classInfo, ownValue } from '../state/class-info.js';
import { harnessOwn, standIns, WRAPPED_SITE } from '../state/stand-ins.js';
import type { Callable, CallOptions, MethodsOptions } from './failure.js';
import { Injector } from './injector.js';
import { wrap } from './wrap.js';

// Whoever awaits an object calls these, and a failure there is one of the method that returned it.
const PROMISE_METHODS = new Set<PropertyKey>(['then', 'catch', 'finally']);

/** Whether an object has methods of its own making, as neither plain data nor a built-in collection has. */
function hasMethods(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || standIns.has(value)) return false;
  if (!['none', 'dom'].includes(classInfo(value).builtin) || isError(value)) return false;
  for (let level = value; level && !isObjectPrototype(level); level = Object.getPrototypeOf(level)) {
    if (Reflect.ownKeys(level).some((key) => key !== 'constructor' && typeof ownValue(level, key) === 'function'))
      return true;
  }
  return false;
}

/** Plain data may hold the object that matters, as `{ tx }` does, this far down. */
const DEEPEST = 2;
const WIDEST = 20;

function entriesOfPlain(value: unknown): [string, unknown][] {
  if (
    typeof value !== 'object' ||
    value === null ||
    !(Array.isArray(value) || isObjectPrototype(Object.getPrototypeOf(value)))
  )
    return [];
  const keys = Object.keys(value);
  return keys.length > WIDEST ? [] : keys.map((key) => [key, ownValue(value, key)]);
}

/** An object whose methods are sites and, under `deep`, the objects that it hands out. */
export class Collaborator {
  readonly #injector: Injector;
  readonly #options: CallOptions;
  /** For the objects that it hands out, if those are wrapped at all. */
  readonly #innerOptions: CallOptions | undefined;
  /** What the subject gets for each object, and the collaborator for each callback: the same each time. */
  readonly #views = harnessOwn(new WeakMap<object, object>());
  readonly #callbacks = harnessOwn(new WeakMap<object, Callable>());
  readonly view: object;

  constructor(injector: Injector, site: string, object: object, options: MethodsOptions = {}) {
    this.#injector = injector;
    this.#options = { ...options, madeBy: 'methods' };
    const isWatched = injector.watcher !== undefined && options.deep === undefined;
    this.#innerOptions = isWatched ? { ...this.#options, handedOutBy: site } : options.deep ? this.#options : undefined;
    this.view = this.#viewOf(site, object, this.#options);
  }

  /** Calls that the object makes on itself are no sites. */
  #viewOf(site: string, object: object, options: CallOptions): object {
    const wrappers = new Map<PropertyKey, { method: unknown; wrapper: Callable }>();
    // A proxy may not answer differently from a frozen object, so it stands on a copy of one.
    const base: object = Object.isFrozen(object)
      ? Object.setPrototypeOf({ ...object }, Object.getPrototypeOf(object))
      : object;
    const wrapMethod = (key: string | symbol, method: Callable): Callable => {
      if (
        options === this.#innerOptions &&
        object !== standIns.get(this.view) &&
        (PROMISE_METHODS.has(key) || WRAPPED_SITE in method)
      )
        return this.#bound(site, object, method);
      const name = `${site}.${typeof key === 'symbol' ? key.description : key}`;
      return wrap(this.#injector, name, this.#bound(name, object, method), options);
    };
    const view: object = new Proxy(base, {
      get: (_base, key): unknown => {
        const method: unknown = Reflect.get(object, key);
        const isFixed = Object.getOwnPropertyDescriptor(base, key)?.configurable === false;
        if (this.#innerOptions && typeof key === 'string' && !isFixed && hasMethods(method))
          return this.#handOut(`${site}.${key}`, method);
        if (typeof method !== 'function' || key === 'constructor') return method;
        if ([Object, nodeGlobal.Object].some(({ prototype }) => method === Reflect.get(prototype, key))) return method;
        if (wrappers.get(key)?.method !== method)
          wrappers.set(key, { method, wrapper: wrapMethod(key, method as Callable) });
        return wrappers.get(key)!.wrapper;
      },
      set: (_base, key, value): boolean => Reflect.set(object, key, value),
    });
    standIns.set(view, object);
    this.#views.set(object, view);
    return view;
  }

  /** The real object is the receiver: private fields and built-ins refuse a proxy. */
  #bound(site: string, object: object, method: Callable): Callable {
    const bound: Callable = (...args) => {
      if (this.#innerOptions === undefined) {
        const result = Reflect.apply(method, object, args);
        return result === object ? this.view : result;
      }
      const result = Reflect.apply(
        method,
        object,
        args.map((arg) => this.#takeIn(site, arg)),
      );
      if (!isPromise(result)) return this.#handOut(site, result);
      return Object.assign(
        result.then((value: unknown) => this.#handOut(site, value)),
        Object.fromEntries(Object.entries(result)),
      );
    };
    Object.setPrototypeOf(harnessOwn(bound), Object.getPrototypeOf(method));
    return Object.defineProperties(bound, { name: { value: method.name }, length: { value: method.length } });
  }

  #handOut(site: string, value: unknown, depth = 0): unknown {
    const known = this.#views.get(value as object);
    if (known) return known;
    if (hasMethods(value)) return this.#viewOf(site, value, this.#innerOptions!);
    const entries = depth < DEEPEST ? entriesOfPlain(value) : [];
    const changed = entries.flatMap(([key, part]) => {
      const view = this.#handOut(site, part, depth + 1);
      return Object.is(view, part) ? [] : [[key, view] as const];
    });
    return changed.length === 0
      ? value
      : Object.assign(Array.isArray(value) ? [...value] : { ...(value as object) }, Object.fromEntries(changed));
  }

  #takeIn(site: string, value: unknown): unknown {
    if (typeof value === 'function') return this.#callbackFor(site, value as Callable);
    if (typeof value !== 'object' || value === null) return value;
    const real = standIns.get(value);
    if (real && this.#views.get(real) === value) return real;
    // What the subject gives, as to a cache, comes back as it is.
    for (const own of [value, ...entriesOfPlain(value).map(([, part]) => part)])
      if (typeof own === 'object' && own !== null && !this.#views.has(own)) this.#views.set(own, own);
    return value;
  }

  #callbackFor(site: string, callback: Callable): Callable {
    let standIn = this.#callbacks.get(callback);
    if (standIn) return standIn;
    standIn = new Proxy(callback, {
      apply: (_callback, self, args: unknown[]): unknown =>
        Reflect.apply(
          callback,
          self,
          args.map((arg) => this.#handOut(site, arg)),
        ),
    });
    standIns.set(standIn, callback);
    this.#callbacks.set(callback, standIn);
    this.#views.set(standIn, callback);
    return standIn;
  }
}
