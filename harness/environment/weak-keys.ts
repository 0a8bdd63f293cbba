import type { Callable } from '../faults/failure.js';
import { BUILT_IN, HARNESS_OBJECT } from '../state/stand-ins.js';
import { currentEnvironment, Environment } from './environment.js';
import { replace } from './routes.js';

/** Notes what a subject puts into weak collections, which cannot be listed, for as long as it lives. */
export function watchWeakKeys(environment: Environment): void {
  const { weakKeys, undo } = environment;
  for (const [holder, key] of [
    [WeakMap.prototype, 'set'],
    [WeakSet.prototype, 'add'],
  ] as const) {
    const original = Reflect.get(holder, key) as Callable;
    const noting: Callable = function (...args) {
      const result = Reflect.apply(original, this, args);
      const collection = this as WeakSet<object>;
      if (currentEnvironment() === environment && !(HARNESS_OBJECT in collection))
        weakKeys.set(collection, (weakKeys.get(collection) ?? new Set<object>()).add(args[0] as object));
      return result;
    };
    undo.push(
      replace(holder, key, Object.defineProperties(noting, { name: { value: key }, [BUILT_IN]: { value: true } })),
    );
  }
}
