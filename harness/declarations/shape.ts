// What a type says about the values that fit it, as far as that is needed to make some up.

export type Shape =
  /** An item stands for a type parameter: it is what the subject holds. */
  | { kind: 'number'; isItem?: true }
  | { kind: 'string' | 'boolean' | 'bigint' | 'void' | 'date' | 'signal' | 'error' | 'bytes' }
  /** `any` takes all values. Of what is `unread`, nothing is known. */
  | { kind: 'any' | 'unread' }
  /** Each text is source code. The compiler takes none of them for an enum. */
  | { kind: 'literal'; texts: string[]; isEnum?: true }
  /** No type, but the code of a value that reports how it is used. */
  | { kind: 'probe'; text: string }
  | { kind: 'array' | 'set' | 'promise' | 'iterator' | 'record'; of: Shape }
  | { kind: 'tuple' | 'union' | 'map'; parts: Shape[] }
  /** Also a function. Its body is read on demand, since types refer to each other. */
  | { kind: 'object'; name?: string | undefined; isClass?: boolean; body: () => Body };

export interface Body {
  members: Member[];
  calls: Signature[];
  constructs: Signature[];
  /** It inherits from something that could not be read. */
  isOpen: boolean;
}

export interface Member {
  name: string;
  shape: Shape;
  isOptional: boolean;
  isPublic: boolean;
}

export interface Parameter {
  name: string;
  shape: Shape;
  /** A rest parameter counts as one that is not. */
  isOptional: boolean;
}

export interface Signature {
  parameters: Parameter[];
  returns: Shape;
  /** What its type parameters were taken to be, less those at the end that keep their defaults. */
  typeArguments: Shape[];
}

export const ANY: Shape = { kind: 'any' };
export const UNREAD: Shape = { kind: 'unread' };
export const VOID: Shape = { kind: 'void' };
export const NUMBER: Shape = { kind: 'number' };
export const ITEM: Shape = { kind: 'number', isItem: true };
export const STRING: Shape = { kind: 'string' };
export const BOOLEAN: Shape = { kind: 'boolean' };

const EMPTY: Body = { members: [], calls: [], constructs: [], isOpen: false };

export function objectShape(read: () => Partial<Body>, name?: string, isClass = false): Shape {
  let body: Body | undefined;
  // While it is read it counts as empty, for a type that extends itself.
  return { kind: 'object', name, isClass, body: () => body ?? ((body = EMPTY), (body = { ...EMPTY, ...read() })) };
}

export function functionShape(parameters: Record<string, Shape>, returns: Shape): Shape {
  const listed = Object.entries(parameters).map(([name, shape]) => ({ name, shape, isOptional: false }));
  return objectShape(() => ({ calls: [{ parameters: listed, returns, typeArguments: [] }] }));
}

export function recordShape(members: Record<string, Shape>, name?: string): Shape {
  const listed = Object.entries(members).map(([key, shape]) => ({
    name: key,
    shape,
    isOptional: false,
    isPublic: true,
  }));
  return objectShape(() => ({ members: listed }), name);
}

export function bodyOf(shape: Shape): Body {
  return shape.kind === 'object' ? shape.body() : { ...EMPTY, isOpen: isVague(shape) };
}

export const isVague = ({ kind }: Shape): boolean => kind === 'any' || kind === 'unread';

export const isCallable = (shape: Shape): boolean => bodyOf(shape).calls.length > 0;

export const alternativesOf = (shape: Shape): Shape[] => (shape.kind === 'union' ? shape.parts : [shape]);

export function unionOf(shapes: Shape[]): Shape {
  const all = [...new Set(shapes.flatMap(alternativesOf))];
  const literals = all.filter((part) => part.kind === 'literal');
  const merged = literals.slice(0, 1).map((first) => ({ ...first, texts: literals.flatMap(({ texts }) => texts) }));
  const parts = [...merged, ...all.filter((part) => part.kind !== 'literal')];
  return parts.length > 1 ? { kind: 'union', parts } : (parts[0] ?? VOID);
}

/** The members of all, of which the first of each name counts. */
export function mergeBodies(bodies: Body[]): Body {
  const members = bodies.flatMap((body) => body.members);
  return {
    members: members.filter(({ name }, index) => members.findIndex((other) => other.name === name) === index),
    calls: bodies.flatMap((body) => body.calls),
    constructs: bodies.flatMap((body) => body.constructs),
    isOpen: bodies.some((body) => body.isOpen),
  };
}
