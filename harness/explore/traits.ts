import { alternativesOf, bodyOf, isCallable, type Member, type Shape, VOID } from '../declarations/shape.js';

/** No value of a type can be made up. The message completes "it takes". */
export class Unmakeable extends Error {}

// Types refer to themselves, and what lies deeper is seldom used.
export const DEEPEST = 4;

const SIMPLEST_FIRST = ['number', 'string', 'boolean', 'literal', 'array', 'record', 'object'];

export const publicMembers = (shape: Shape): Member[] => bodyOf(shape).members.filter(({ isPublic }) => isPublic);

export const isClass = (shape: Shape): boolean => shape.kind === 'object' && shape.isClass === true;

/** Whether a value of it brings something that can fail. */
export function canFail(shape: Shape, depth = 0): boolean {
  if (shape.kind === 'signal' || shape.kind === 'probe' || isCallable(shape)) return true;
  if (depth > 2 || asList(shape) !== shape) return false;
  const parts =
    shape.kind === 'union'
      ? shape.parts
      : shape.kind === 'array'
        ? [shape.of]
        : publicMembers(shape).flatMap((each) => (each.isOptional && isClass(each.shape) ? [] : each.shape));
  return parts.some((part) => canFail(part, depth + 1));
}

/** An interface that asks only for `forEach` is there to take arrays. */
function asList(shape: Shape): Shape {
  const [only, ...others] = publicMembers(shape).filter(({ isOptional }) => !isOptional);
  const firstOf = (fn: Shape | undefined): Shape | undefined => fn && bodyOf(fn).calls[0]?.parameters[0]?.shape;
  const of = only?.name === 'forEach' && others.length === 0 && firstOf(firstOf(only.shape));
  return of ? { kind: 'array', of } : shape;
}

/** The alternatives of a union, with those that can fail first and then the simplest. */
export function inOrderOfUse(shape: Shape): Shape[] {
  const rank = (part: Shape): number => {
    if (isCallable(part)) return -2;
    if (canFail(part) && !isClass(part)) return -1;
    const isNothing = part === VOID || (part.kind === 'literal' && part.texts.join() === 'null');
    if (isNothing || isClass(part)) return SIMPLEST_FIRST.length + (isNothing ? 2 : 1);
    return SIMPLEST_FIRST.includes(part.kind) ? SIMPLEST_FIRST.indexOf(part.kind) : SIMPLEST_FIRST.length;
  };
  return alternativesOf(shape)
    .map(asList)
    .toSorted((a, b) => rank(a) - rank(b));
}

export const chosen = (shape: Shape): Shape => inOrderOfUse(shape)[0]!;

/** As TypeScript writes it, if it is plain data. */
export function typeText(shape: Shape, depth = 0): string | undefined {
  if (['number', 'string', 'boolean', 'bigint', 'any'].includes(shape.kind)) return shape.kind;
  if (depth > DEEPEST || canFail(shape) || isClass(shape)) return undefined;
  const inner = 'of' in shape ? typeText(shape.of, depth + 1) : undefined;
  if (shape.kind === 'array') return inner && `${inner}[]`;
  if (shape.kind === 'record') return inner && `Record<string, ${inner}>`;
  if (shape.kind !== 'object') return undefined;
  const fields = publicMembers(shape)
    .filter(({ isOptional }) => !isOptional)
    .map(({ name, shape: field }) => [name, typeText(field, depth + 1)]);
  return fields.every(([, text]) => text) ? `{ ${fields.map((field) => field.join(': ')).join('; ')} }` : undefined;
}
