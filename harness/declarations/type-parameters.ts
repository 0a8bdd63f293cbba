import { alternativesOf, bodyOf, isCallable, ITEM, type Shape, STRING } from './shape.js';

/** A type to use for a type parameter that nothing fixes: numbers where its constraint allows, else strings, else that. */
export function instanceOf(constraint: Shape): Shape {
  const parts = alternativesOf(constraint);
  const takesAll = (part: Shape): boolean =>
    part.kind === 'object' && !isCallable(part) && bodyOf(part).members.length === 0;
  if (constraint.kind === 'any' || parts.some((part) => part.kind === 'number' || takesAll(part))) return ITEM;
  return parts.includes(STRING) ? STRING : constraint;
}
