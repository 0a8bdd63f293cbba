// The built-ins that throw on bad data, and whether they can for the values at hand.
import { types } from 'node:util';
import type { Place } from './table.js';

/** `doubtful` may be unable to fail. */
export type Risk = 'none' | 'doubtful' | 'real';

interface DataCall {
  readonly errorClass: ErrorConstructor;
  readonly riskOf: (args: unknown[], place: Place) => Risk;
}

const isObject = (value: unknown): value is object => Object(value) === value;

/** Any text may be malformed. A number is not, and what is parsed already is only copied. */
function parsing([text, base]: unknown[]): Risk {
  if (types.isRegExp(text) || (text instanceof URL && typeof base !== 'string')) return 'none';
  return typeof text === 'string' || isObject(text) ? 'real' : 'none';
}

/** Code mostly puts patterns and programs together by itself, from parts that it has escaped. */
function compiling(args: unknown[], { forwards }: Place): Risk {
  const risk = parsing(args);
  return risk === 'real' && forwards === undefined ? 'doubtful' : risk;
}

/** A primitive that cannot be converted throws with no help. An object might hold a cycle, a BigInt or a function. */
function converting([value]: unknown[], { buildsArgument }: Place): Risk {
  const parts =
    buildsArgument && isObject(value) ? Object.values(Object.getOwnPropertyDescriptors(value)) : [{ value }];
  return parts.some((part) => !('value' in part) || isObject(part.value)) ? 'doubtful' : 'none';
}

export const DATA_CALLS = new Map<unknown, DataCall>([
  [JSON.parse, { errorClass: SyntaxError, riskOf: parsing }],
  [URL, { errorClass: TypeError, riskOf: parsing }],
  [BigInt, { errorClass: SyntaxError, riskOf: parsing }],
  [decodeURI, { errorClass: URIError, riskOf: parsing }],
  [decodeURIComponent, { errorClass: URIError, riskOf: parsing }],
  [atob, { errorClass: Error, riskOf: parsing }],
  [RegExp, { errorClass: SyntaxError, riskOf: compiling }],
  [Function, { errorClass: SyntaxError, riskOf: compiling }],
  [JSON.stringify, { errorClass: TypeError, riskOf: converting }],
  [structuredClone, { errorClass: Error, riskOf: converting }],
  [encodeURI, { errorClass: URIError, riskOf: converting }],
  [encodeURIComponent, { errorClass: URIError, riskOf: converting }],
  [btoa, { errorClass: Error, riskOf: converting }],
  [String.fromCodePoint, { errorClass: RangeError, riskOf: converting }],
]);

/** The `toJSON` methods that `JSON.stringify` would call. Runs no getter. */
export function serializersIn(root: unknown): object[] {
  const found: object[] = [];
  const values = new Set([root]);
  for (const value of values) {
    if (!isObject(value) || types.isProxy(value)) continue;
    const toJson = methodOf(value, 'toJSON');
    if (toJson) found.push(toJson);
    else if (!ArrayBuffer.isView(value)) {
      for (const key of Object.keys(value)) values.add(Object.getOwnPropertyDescriptor(value, key)!.value);
    }
  }
  return found;
}

/** Runs no getter. */
export function methodOf(value: unknown, key: string): object | undefined {
  for (let level = value; isObject(level) && !types.isProxy(level); level = Object.getPrototypeOf(level)) {
    const member: unknown = Object.getOwnPropertyDescriptor(level, key)?.value;
    if (member !== undefined) return typeof member === 'function' ? member : undefined;
  }
  return undefined;
}
