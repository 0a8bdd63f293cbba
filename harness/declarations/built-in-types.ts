import {
  alternativesOf,
  ANY,
  bodyOf,
  isVague,
  ITEM,
  type Member,
  mergeBodies,
  NUMBER,
  objectShape,
  recordShape,
  type Shape,
  STRING,
  unionOf,
  UNREAD,
  VOID,
} from './shape.js';

type Make = (first: Shape, second: Shape) => Shape;

export const KEYWORDS: Record<string, Shape> = {
  TSAnyKeyword: ANY,
  TSBigIntKeyword: { kind: 'bigint' },
  TSBooleanKeyword: { kind: 'boolean' },
  TSNeverKeyword: VOID,
  TSNullKeyword: { kind: 'literal', texts: ['null'] },
  TSNumberKeyword: NUMBER,
  TSObjectKeyword: recordShape({ id: NUMBER }),
  TSStringKeyword: STRING,
  TSTypePredicate: { kind: 'boolean' },
  TSUndefinedKeyword: VOID,
  TSUnknownKeyword: ANY,
  TSVoidKeyword: VOID,
};

export function namesIn(keys: Shape): string[] {
  return keys.kind === 'literal' ? keys.texts.map((text) => text.replace(/^'|'$/g, '')) : [];
}

function withMembers(shape: Shape, change: (members: Member[]) => Member[]): Shape {
  const changed = (part: Shape): Shape =>
    part.kind === 'object'
      ? objectShape(() => ({ members: change(part.body().members), isOpen: part.body().isOpen }))
      : part;
  return unionOf(alternativesOf(shape).map(changed));
}

export function recordOf(keys: Shape, of: Shape): Shape {
  const names = namesIn(keys);
  return names.length > 0 ? recordShape(Object.fromEntries(names.map((name) => [name, of]))) : { kind: 'record', of };
}

export function intersectionOf(first: Shape, second: Shape): Shape {
  if (first.kind === 'union') return unionOf(first.parts.map((part) => intersectionOf(part, second)));
  if (second.kind === 'union') return unionOf(second.parts.map((part) => intersectionOf(first, part)));
  const plain = [first, second].find((part) => part.kind !== 'object' && part.kind !== 'record' && !isVague(part));
  return plain ?? objectShape(() => mergeBodies([bodyOf(first), bodyOf(second)]));
}

const holding =
  (kind: 'array' | 'set' | 'promise' | 'iterator'): Make =>
  (of) => ({ kind, of });

const BY_NAMES: Record<string, Make> = {
  'Array ReadonlyArray ArrayLike Iterable': holding('array'),
  'Set ReadonlySet': holding('set'),
  'Promise PromiseLike': holding('promise'),
  'Iterator IterableIterator Generator AsyncIterable AsyncIterator AsyncIterableIterator AsyncGenerator':
    holding('iterator'),
  'Map ReadonlyMap': (key, value) => ({ kind: 'map', parts: [key, value] }),
  'Readonly NoInfer Exclude Extract': (shape) => shape,
  'Uint8Array Buffer': () => ({ kind: 'bytes' }),
  AbortSignal: () => ({ kind: 'signal' }),
  Awaited: (shape) => (shape.kind === 'promise' ? shape.of : shape),
  Date: () => ({ kind: 'date' }),
  Error: () => ({ kind: 'error' }),
  Function: () =>
    objectShape(() => ({
      calls: [{ parameters: [{ name: 'value', shape: ITEM, isOptional: true }], returns: ANY, typeArguments: [] }],
    })),
  NonNullable: (shape) => unionOf(alternativesOf(shape).filter((part) => part !== VOID)),
  Omit: (shape, keys) => withMembers(shape, (all) => all.filter(({ name }) => !namesIn(keys).includes(name))),
  Parameters: (shape) => ({ kind: 'tuple', parts: bodyOf(shape).calls[0]?.parameters.map((each) => each.shape) ?? [] }),
  Partial: (shape) => withMembers(shape, (all) => all.map((member) => ({ ...member, isOptional: true }))),
  Pick: (shape, keys) => withMembers(shape, (all) => all.filter(({ name }) => namesIn(keys).includes(name))),
  PropertyKey: () => STRING,
  Record: recordOf,
  Required: (shape) => withMembers(shape, (all) => all.map((member) => ({ ...member, isOptional: false }))),
  ReturnType: (shape) => bodyOf(shape).calls[0]?.returns ?? UNREAD,
};

/** A type of the standard library. */
export function builtInType(name: string, [first = ANY, second = ANY]: Shape[]): Shape {
  const make = Object.entries(BY_NAMES).find(([names]) => names.split(' ').includes(name))?.[1];
  return make?.(first, second) ?? UNREAD;
}
