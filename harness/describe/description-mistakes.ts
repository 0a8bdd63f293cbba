import { isRecord, mustBe, mustBeFunction, mustBeName, mustBeOneOf, mustHaveOnly } from '../base/mistakes.js';
import type { Tolerated } from '../base/result.js';
import { claimOf, type Description } from './description.js';

const GUARANTEES = ['strong', 'atomic', 'basic', 'nothrow', 'poison'];
const OPERATION_OPTIONS = ['guarantee', 'when', 'weight', 'unless', 'whilePoisoned', 'keepsArguments', 'postcondition'];

const TOLERABLE: Record<Tolerated['what'], true> = {
  changed: true,
  diverged: true,
  invariant: true,
  lost: true,
  broken: true,
  hang: true,
  leak: true,
  swallowed: true,
  escaped: true,
  uncaught: true,
  contaminated: true,
  poison: true,
  wait: true,
  'unreached-site': true,
  'unreached-operation': true,
  'unseen-state': true,
  'constant-state': true,
  'unclear-invariant': true,
  'before-only': true,
  'callback-style': true,
  'unwrapped-result': true,
  'unread-result': true,
  'changed-argument': true,
  'ruled-out': true,
  unconfirmed: true,
  'not-serial': true,
};

export const NO_RESTART =
  'The schedules "kill" and "power-cut" need to know how it opens its directory again. ' +
  'Add .restart((directory, faults) => subject), or leave them out.';

export function mustBeTolerable(value: unknown): string[] {
  return mustBeOneOf('The first argument of .tolerate()', Object.keys(TOLERABLE), value);
}

export function mustBeGuarantee(what: string, value: unknown): string[] {
  return mustBeOneOf(what, GUARANTEES, value);
}

function isArbitrary(value: unknown): boolean {
  return isRecord(value) && typeof value.generate === 'function' && typeof value.shrink === 'function';
}

export function operationMistakes(name: unknown, arbitraries: unknown, run: unknown, options: unknown): string[] {
  const what = `operation "${String(name)}"`;
  const {
    guarantee,
    when,
    weight = 1,
    unless = {},
    whilePoisoned = false,
    keepsArguments = false,
    postcondition,
  } = isRecord(options) ? options : {};
  const areArbitraries = Array.isArray(arbitraries) && arbitraries.every(isArbitrary);
  const isWeight = typeof weight === 'number' && weight > 0 && Number.isFinite(weight);
  return [
    ...mustBeName('The name of an operation', name),
    ...mustBe(
      areArbitraries,
      `The second argument of ${what}`,
      'an array of arbitraries, such as [fc.integer()] or []',
      arbitraries,
    ),
    ...mustBeFunction(`The third argument of ${what}`, run),
    ...mustHaveOnly(what, OPERATION_OPTIONS, options),
    ...(guarantee === undefined ? [] : mustBeGuarantee(`The guarantee of ${what}`, guarantee)),
    ...(when === undefined ? [] : mustBeFunction(`"when" of ${what}`, when)),
    ...(postcondition === undefined ? [] : mustBeFunction(`"postcondition" of ${what}`, postcondition)),
    ...mustBe(isWeight, `The weight of ${what}`, 'a number above 0', weight),
    ...mustBe(typeof whilePoisoned === 'boolean', `"whilePoisoned" of ${what}`, 'true or false', whilePoisoned),
    ...mustBe(typeof keepsArguments === 'boolean', `"keepsArguments" of ${what}`, 'true or false', keepsArguments),
    ...(isRecord(unless)
      ? Object.entries(unless).flatMap(([site, level]) => mustBeGuarantee(`unless["${site}"] of ${what}`, level))
      : mustBe(false, `"unless" of ${what}`, "an object such as { site: 'basic' }", unless)),
  ];
}

function duplicates(what: string, named: readonly { name: string }[]): string[] {
  const names = named.map(({ name }) => name);
  const repeated = new Set(names.filter((name, index) => names.indexOf(name) !== index));
  return [...repeated].map((name) => `It has two ${what}s named "${name}". Give each a name of its own.`);
}

/** Everything that is wrong with a finished description. */
export function mistakesIn(description: Description): string[] {
  const { operations, invariants, poison, observe, ignored, revealed, mistakes } = description;
  if (mistakes.length > 0) return [...mistakes];
  const found = [...duplicates('operation', operations), ...duplicates('invariant', invariants)];
  if (operations.length === 0) found.push('It has no operation. Add one with .operation(name, arbitraries, run).');
  const claims = operations.flatMap((operation) => [claimOf(description, operation), ...operation.unless.values()]);
  if (!poison && claims.includes('poison')) {
    found.push('It claims "poison" but does not say how poison shows. Add .poison({ isPoisoned }).');
  }
  if (observe && !poison && ignored.length > 0) {
    found.push('.ignore() trims the default view of the state, which .observe() replaces. Keep one of the two.');
  }
  if (description.restart && !observe && invariants.length === 0) {
    found.push(
      '.restart() needs a way to read the restarted subject, since a crash may rightly leave temporary files. ' +
        'Add .observe() or .invariant().',
    );
  }
  if (observe && revealed.length > 0) {
    found.push('.reveal() adds to the default view of the state, which .observe() replaces. Keep one of the two.');
  }
  return found;
}
