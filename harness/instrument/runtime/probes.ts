// What instrumented code calls.
import { types } from 'node:util';
import { ambient } from '../../faults/ambient.js';
import type { Callable } from '../../faults/failure.js';
import { markAsFault } from '../../faults/injected-fault.js';
import { PROBES } from '../../source/probes-name.js';
import { methodOf } from './data-calls.js';
import { dependencies, isHandedIn } from './fallibility.js';
import { invoke, ownPromises } from './invoke.js';
import { ownerOf } from './owners.js';
import { passPoint, passThrow } from './points.js';
import { Registry, type Spot } from './registry.js';
import type { FileTable } from './table.js';
import type { WriteLog } from './write-log.js';

type CallOn = (fn: Callable, self: unknown, ...args: unknown[]) => unknown;

const { call } = Function.prototype as unknown as Record<'call', Callable>;
const callOn = call.bind(call) as CallOn;

export function installProbes(): Probes {
  // A constant, so that the optimiser can see through it.
  if (!(PROBES in globalThis)) Object.defineProperty(globalThis, PROBES, { value: new Probes() });
  return Reflect.get(globalThis, PROBES) as Probes;
}

class Probes {
  /** The receiver and the callee of the call that is about to be made. */
  self: unknown = undefined;
  callee: unknown = undefined;
  /** Set on the final replay only. */
  log: WriteLog | undefined = undefined;
  readonly ambient = ambient;
  readonly registry = new Registry();
  #forced: { id: string; fault: unknown } | undefined = undefined;

  register(table: FileTable): void {
    this.registry.add(table);
    dependencies.addImporter(table.path);
  }

  fn(id: string, always: boolean, fn: unknown): unknown {
    return ambient.injector === undefined && !always && typeof fn === 'function'
      ? fn
      : this.#watched(id, undefined, fn);
  }

  method(id: string, always: boolean, self: unknown, fn: unknown): CallOn {
    this.self = self;
    this.callee =
      ambient.injector === undefined && !always && typeof fn === 'function' ? fn : this.#watched(id, self, fn);
    return callOn;
  }

  /** For `o.m?.()` and for tags, where the receiver cannot be passed as an argument. */
  bound(id: string, _always: boolean, self: unknown, fn: unknown): unknown {
    return fn == null ? fn : this.#watched(id, self, fn);
  }

  absent(value: unknown): boolean {
    this.self = value;
    return value == null;
  }

  /** Gives parentheses that cannot join a statement to the line before it. */
  value(value: unknown): unknown {
    return value;
  }

  second(_first: unknown, value: unknown): unknown {
    return value;
  }

  branch(id: string, condition: unknown): unknown {
    ambient.injector?.branches?.add(condition ? id : `${id} else`);
    return condition;
  }

  guard(id: string, throwsWhen: boolean, condition: unknown): unknown {
    if (ambient.injector === undefined) return condition;
    if (Boolean(condition) === throwsWhen) {
      passThrow(this.#spot(id));
      return condition;
    }
    try {
      passPoint(this.#spot(id), true);
      return condition;
    } catch (fault) {
      this.#forced = { id, fault };
      return throwsWhen;
    }
  }

  thrown(id: string, error: unknown): unknown {
    if (this.#forced?.id !== id) return error;
    const { fault } = this.#forced;
    this.#forced = undefined;
    markAsFault(error);
    // A primitive could not be told from a throw that is not ours.
    return Object(error) === error ? error : fault;
  }

  /** A forced guard may fail to make its error, as in `if (failure) throw wrap(failure.cause)`. */
  unmade(id: string, error: unknown): unknown {
    return this.#forced?.id === id ? this.thrown(id, undefined) : error;
  }

  awaited(id: string, isParameter: boolean, value: unknown): unknown {
    if (ambient.injector === undefined) return value;
    const spot = this.#spot(id);
    spot.met ??= 'no site';
    const then = types.isPromise(value) ? undefined : methodOf(value, 'then');
    const isForeign = then
      ? ownerOf(then) === 'foreign'
      : types.isPromise(value) && isParameter && !ownPromises.has(value);
    if (!isForeign) return value;
    const isDoubtful = then !== undefined && !isHandedIn(spot, then);
    try {
      passPoint(spot, isDoubtful);
      return value;
    } catch (fault) {
      // The `await` would have handled its rejection.
      if (types.isPromise(value)) value.catch(() => {});
      return Promise.reject(fault);
    }
  }

  field(id: string, object: unknown, readPrivate?: (object: unknown) => unknown): unknown {
    if (this.log !== undefined) this.log.beforeField(this.#spot(id), object, this.#spot(id).place.key, readPrivate);
    return object;
  }

  hold(object: unknown): unknown {
    this.self = object;
    return object;
  }

  element(id: string, object: unknown, key: unknown): unknown {
    if (this.log !== undefined) this.log.beforeField(this.#spot(id), object, key);
    return key;
  }

  variable(id: string, read: () => unknown): void {
    this.log?.beforeVariable(this.#spot(id), read);
  }

  fresh(object: object): object {
    if (this.log !== undefined) this.log.created(object);
    return object;
  }

  #spot(id: string): Spot {
    return this.registry.find(id) ?? UNREGISTERED;
  }

  #watched(id: string, self: unknown, fn: unknown): Callable {
    const run = (args: unknown[], constructs: boolean): unknown =>
      invoke(this.#spot(id), { fn: fn as Callable, self, args, constructs }, this.log);
    return function (...args) {
      return run(args, new.target !== undefined);
    };
  }
}

/** Stands for a place in a file that is still waiting for its imports. It is no site. */
const UNREGISTERED: Spot = {
  place: { source: 0, line: 1, column: 1, code: '', callee: 'the callee' },
  table: { path: '', id: '', everyCall: false, sources: [], places: [], notes: [] },
  met: undefined,
};
