import type { Arbitrary } from 'fast-check';
import { isRecord, mustBe, mustBeFunction, mustBeOneOf, mustHaveOnly } from '../../harness/base/mistakes.js';
import type { Guarantee } from '../../harness/base/result.js';
import { mustBeGuarantee } from '../../harness/describe/description-mistakes.js';
import { KEY_MAKERS, type KeyKind } from './keys.js';
import type { Role } from './roles.js';

export type Order = 'ascending' | 'descending' | 'none';

export interface CommonOptions<Kind extends KeyKind, Operation extends string> {
  /** What the container is given: numbers (the default), their decimal strings, or FallibleKeys. */
  keys?: Kind;
  /** The numbers that keys are made from. */
  ids?: Arbitrary<number>;
  /** Claims for single operations, in place of the target's. */
  guarantees?: { [Name in Operation]?: Guarantee };
}

/** What sets one maker apart from the others. */
export interface Maker<RoleName extends string = string> {
  name: string;
  roles: Record<RoleName, Role>;
  operations: readonly string[];
  /** Its other options, each with what tells the mistakes in a given value. */
  settings: Record<string, (value: unknown) => string[]>;
}

export const orderAmong =
  (...orders: Order[]) =>
  (value: unknown): string[] =>
    mustBeOneOf('The option "order"', orders, value);

export function makerMistakes(maker: Maker, create: unknown, options: unknown): string[] {
  const checks: Maker['settings'] = {
    ...Object.fromEntries(Object.keys(maker.roles).map((role) => [role, (value) => roleMistakes(role, value)])),
    ...maker.settings,
    keys: (value) => mustBeOneOf('The option "keys"', Object.keys(KEY_MAKERS), value),
    ids: (value) =>
      mustBe(
        value instanceof Object && 'generate' in value,
        'The option "ids"',
        'an arbitrary, such as fc.integer()',
        value,
      ),
    guarantees: (value) => [
      ...mustHaveOnly('"guarantees"', maker.operations, value),
      ...Object.entries(isRecord(value) ? value : {}).flatMap(([name, level]) =>
        mustBeGuarantee(`The guarantee of "${name}"`, level),
      ),
    ],
  };
  const given = isRecord(options) ? options : {};
  return [
    ...mustBeFunction(`The second argument of ${maker.name}()`, create),
    ...mustHaveOnly(`${maker.name}()`, Object.keys(checks), options),
    ...Object.entries(checks).flatMap(([name, check]) => (given[name] === undefined ? [] : check(given[name]))),
  ];
}

function roleMistakes(role: string, value: unknown): string[] {
  const holds = typeof value === 'string' || typeof value === 'function';
  return mustBe(holds, `The option "${role}"`, 'the name of a member, or a function', value);
}
