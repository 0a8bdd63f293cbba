import { inspect } from 'node:util';

export function quote(value: unknown): string {
  return inspect(value, { depth: 0, breakLength: Number.POSITIVE_INFINITY, maxStringLength: 60 });
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function mustBe(holds: boolean, what: string, wanted: string, value: unknown): string[] {
  return holds ? [] : [`${what} must be ${wanted}, not ${quote(value)}.`];
}

export function mustBeFunction(what: string, value: unknown): string[] {
  return mustBe(typeof value === 'function', what, 'a function', value);
}

export function mustBeName(what: string, value: unknown): string[] {
  return mustBe(typeof value === 'string' && value !== '', what, 'a string that is not empty', value);
}

export function mustBeOneOf(what: string, choices: readonly string[], value: unknown): string[] {
  return mustBe(choices.includes(value as string), what, `one of ${choices.join(', ')}`, value);
}

export function mustHaveOnly(what: string, known: readonly string[], options: unknown): string[] {
  if (!isRecord(options)) return mustBe(false, `The options of ${what}`, 'an object', options);
  return Object.keys(options)
    .filter((key) => !known.includes(key))
    .map((key) => `"${key}" is not an option of ${what}. Its options are ${known.join(', ')}.`);
}
