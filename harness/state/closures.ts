import type { Runtime } from 'node:inspector';
import { localValues, post, withRemote } from './inspector.js';
import type { Field } from './private-fields.js';

// What these hold belongs to no one subject.
const SHARED_SCOPE = /^(Global|Script|Module)/;
const PARTS = new Map([
  ['[[Scopes]]', 'scopes'],
  ['[[TargetFunction]]', 'target'],
  ['[[BoundThis]]', 'this'],
  ['[[BoundArgs]]', 'arguments'],
  ['[[PromiseResult]]', 'Promise'],
  ['[[WeakRefTarget]]', 'WeakRef'],
]);

/** The variables that a function or a generator has kept, what a function is bound to, or the object in a promise or a WeakRef. This takes a millisecond or so. */
export function variablesOf(holder: object): Field[] {
  return withRemote(holder, (objectId) => {
    const { internalProperties = [] } = post<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId,
      ownProperties: true,
    });
    const parts = internalProperties.filter(({ name, value }) => PARTS.has(name) && value?.objectId !== undefined);
    const values = localValues(
      objectId,
      parts.map(({ value }) => value!),
    );
    return parts.flatMap(({ name }, index): Field[] => {
      if (name !== '[[Scopes]]') return [[PARTS.get(name)!, values[index]]];
      return Array.from(values[index] as ArrayLike<{ description: string; object: object }>)
        .filter(({ description }) => !SHARED_SCOPE.test(description))
        .flatMap(({ object }) => Object.entries(object));
    });
  });
}
