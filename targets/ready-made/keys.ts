import type { Faults } from '../../harness/environment/faults.js';
import { FallibleKey } from './fallible-key.js';

// Steps, models and reports name a key by a number, its id. Only the container sees the key itself.

export interface KeyTypes {
  number: number;
  string: string;
  fallible: FallibleKey;
}

export type KeyKind = keyof KeyTypes;

export const KEY_MAKERS: { [Kind in KeyKind]: (id: number, faults: Faults) => KeyTypes[Kind] } = {
  number: (id) => id,
  string: (id) => String(id),
  fallible: (id, faults) => new FallibleKey(id, faults),
};

export function isId(value: unknown): boolean {
  return typeof value === 'number' && !Number.isNaN(value);
}

/** What is no key, such as the `undefined` in a hole, passes through, so that a report shows it as it is. */
export function idOf(key: unknown): number {
  if (key instanceof FallibleKey) return key.id;
  return (typeof key === 'string' && String(Number(key)) === key ? Number(key) : key) as number;
}
