// The operators on types, to the extent that shapes can tell.
import { quote } from '../draft/code.js';
import { namesIn } from './built-in-types.js';
import { alternativesOf, bodyOf, isCallable, type Shape, STRING, unionOf, UNREAD } from './shape.js';

/** `keyof shape` */
export function keysOf(shape: Shape): Shape {
  const texts = bodyOf(shape).members.map(({ name }) => quote(name));
  return texts.length > 0 ? { kind: 'literal', texts } : STRING;
}

/** `shape[key]` */
export function indexed(shape: Shape, key: Shape): Shape {
  if (shape.kind === 'record' || shape.kind === 'array') return shape.of;
  if (shape.kind === 'any') return shape;
  const names = namesIn(key);
  if (shape.kind === 'tuple') {
    if (key.kind === 'number' && shape.parts.length > 0) return unionOf(shape.parts);
    return shape.parts[Number(names[0] ?? 0)] ?? UNREAD;
  }
  const found = bodyOf(shape).members.filter(({ name }) => names.includes(name));
  return found.length > 0 ? unionOf(found.map((member) => member.shape)) : UNREAD;
}

/** `shape extends bound`, by kinds alone. */
export function extendsRoughly(shape: Shape, bound: Shape): boolean {
  const [own] = alternativesOf(shape) as [Shape];
  return alternativesOf(bound).some((part) => {
    if (own.kind === 'literal' && part.kind === 'literal') return own.texts.every((text) => part.texts.includes(text));
    if (own.kind === 'literal' && part.kind === 'string') return own.texts[0]!.startsWith("'");
    return part.kind === 'any' || (part.kind === own.kind && (isCallable(own) || !isCallable(part)));
  });
}
