import { asHarness } from '../context/running.js';
import type { Callable } from '../faults/failure.js';
import { BUILT_IN } from '../state/stand-ins.js';
import { currentEnvironment, type Environment } from './environment.js';

/** One of Node's functions, and what it does instead inside a subject. */
export interface Route {
  readonly holder: object;
  readonly key: string;
  readonly run: (environment: Environment, args: unknown[], original: Callable) => unknown;
}

/** A user's own fake timers, or a mock, which must keep working. */
export function isFake(value: object): boolean {
  return (
    ['clock', 'isMock', '_isMockFunction'].some((mark) => mark in value) ||
    /^(bound |Mock)/.test(String(Reflect.get(value, 'name')))
  );
}

/** The function returned puts the old value back, unless someone has replaced ours. */
export function replace(holder: object, key: string, value: unknown): () => void {
  const old: unknown = Reflect.get(holder, key);
  Reflect.set(holder, key, value);
  return () => Reflect.get(holder, key) === value && Reflect.set(holder, key, old);
}

/** Jest loads this package into a new realm for each test file. Routes that piled up would keep them all in memory. */
function withoutEarlierRoute(fn: Callable | undefined): Callable | undefined {
  if (fn === undefined || Object.getPrototypeOf(fn) === Function.prototype) return fn;
  return (Reflect.get(fn, BUILT_IN) as Callable | undefined) ?? fn;
}

/** Outside a subject, and where `applies` says no, each function does what it did. */
export function installRoutes(routes: Route[], applies: (environment: Environment) => boolean): (() => void)[] {
  return routes.flatMap(({ holder, key, run }) => {
    const original = withoutEarlierRoute(Reflect.get(holder, key) as Callable | undefined);
    if (
      original === undefined ||
      (typeof holder === 'function' && isFake(holder)) ||
      (holder !== Math && isFake(original))
    )
      return [];
    const routed: Callable = function (...args) {
      const environment = currentEnvironment();
      if (environment === undefined || !applies(environment)) return Reflect.apply(original, this, args);
      return run(environment, args, (...given) => asHarness(() => Reflect.apply(original, this, given)));
    };
    const { prototype: _prototype, ...properties } = Object.getOwnPropertyDescriptors(original);
    return replace(holder, key, Object.defineProperties(routed, { ...properties, [BUILT_IN]: { value: original } }));
  });
}
