import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { typesOf } from '../../../harness/declarations/scope.js';
import type { Shape, Signature } from '../../../harness/declarations/shape.js';
import { TypeReader } from '../../../harness/declarations/type-reader.js';
import { workIn } from '../stored/folder.js';

const signatureText = ({ parameters, returns }: Signature, depth: number) =>
  `(${parameters.map((each) => `${each.name}${each.isOptional ? '?' : ''}: ${show(each.shape, depth)}`).join(', ')}) => ${show(returns, depth)}`;

function show(shape: Shape, depth = 0): string {
  if (shape.kind === 'literal') return shape.texts.join(' | ');
  if (shape.kind === 'union') return shape.parts.map((part) => show(part, depth)).join(' | ');
  if ('parts' in shape) return `${shape.kind}<${shape.parts.map((part) => show(part, depth)).join(', ')}>`;
  if ('of' in shape) return `${shape.kind}<${show(shape.of, depth)}>`;
  if (shape.kind !== 'object') return shape.kind;
  if (depth > 2) return '…';
  const { members, calls, constructs, isOpen } = shape.body();
  const parts = [
    ...calls.map((each) => signatureText(each, depth + 1)),
    ...constructs.map((each) => `new ${signatureText(each, depth + 1)}`),
    ...members
      .filter(({ isPublic }) => isPublic)
      .map((each) => `${each.name}${each.isOptional ? '?' : ''}: ${show(each.shape, depth + 1)}`),
    ...(isOpen ? ['and more'] : []),
  ];
  return members.length === 0 && parts.length === 1 ? parts[0]! : `{ ${parts.join('; ')} }`;
}

function typeOf(name: string, files: Record<string, string>): string {
  workIn(files);
  const declared = typesOf('./index.js', resolve('user.ts'))!.exported(name);
  return show(new TypeReader(declared[0]!.scope).valueOf(declared));
}

const NAMES = `
  interface Point { x: number; y?: string }
  type Box<T = boolean> = { value: T };
  type Loop = Loop[];
  enum Side { Left, Right }
  enum Word { Yes = 'yes' }
  declare function parse(text: string): Date;
`;

test.for([
  ['[first: bigint, second?: boolean]', 'tuple<bigint, boolean>'],
  ['readonly string[]', 'array<string>'],
  ["'a' | 2 | number", "'a' | 2 | number"],
  ['Promise<Map<string, Set<Date>>>', 'promise<map<string, set<date>>>'],
  ['Awaited<Promise<Error>>', 'error'],
  ['AsyncIterable<Uint8Array>', 'iterator<bytes>'],
  ['NonNullable<AbortSignal | undefined>', 'signal'],
  ['Box', '{ value: boolean }'],
  ['Box<string> & Point', '{ value: string; x: number; y?: string }'],
  ["string & { brand: 'id' }", 'string'],
  ['Partial<Point>', '{ x?: number; y?: string }'],
  ['Required<Point>', '{ x: number; y: string }'],
  ["Pick<Point, 'x'>", '{ x: number }'],
  ["Omit<Point, 'x'>", '{ y?: string }'],
  ['keyof Point', "'x' | 'y'"],
  ["Point['x']", 'number'],
  ["['a', 'b'][number]", "'a' | 'b'"],
  ["Record<'a' | 'b', number>", '{ a: number; b: number }'],
  ['{ [key: string]: boolean }', 'record<boolean>'],
  ["'a' extends string ? bigint : Date", 'bigint'],
  ['number extends string ? bigint : Date', 'date'],
  ['Parameters<typeof parse>', 'tuple<string>'],
  ['ReturnType<typeof parse>', 'date'],
  ['new (size: number) => Box', 'new (size: number) => { value: boolean }'],
  ['Side', '0 | 1'],
  ['Word', "'yes'"],
  ['Loop', 'array<unread>'],
  ['Undeclared', 'unread'],
] as const)('reads %s', ([type, expected]) => {
  expect(typeOf('value', { 'index.d.ts': `${NAMES} export declare const value: ${type};` })).toBe(expected);
});

const POINT = 'export interface Point { x: number }';
const MAKE = 'declare function make(size: number): string;';

test.for([
  ['a named import', `import { Point as P } from './other.js'; export declare const value: P;`, POINT],
  ['a namespace import', `import * as all from './other.js'; export declare const value: all.Point;`, POINT],
  ['an import type', `export declare const value: import('./other.js').Point;`, POINT],
  ['require', `import all = require('./other.js'); export declare const value: all.Point;`, POINT],
  ['export *', `export * from './other.js';`, `export * from './index.js'; export declare const value: { x: number };`],
  ['a renamed export', `export { p as value } from './other.js';`, 'export declare const p: { x: number };'],
] as const)('follows %s', ([, index, other]) => {
  expect(typeOf('value', { 'index.d.ts': index, 'other.d.ts': other })).toBe('{ x: number }');
});

test.for([`${MAKE} export = make;`, `${MAKE} export default make;`])('finds the default export of %s', (text) => {
  expect(typeOf('default', { 'index.d.ts': text })).toBe('(size: number) => string');
});

test('a class has the constructor and the public members of its base', () => {
  const text = `
    class Base<T> { constructor(first: T) {} last?: T; private count = 0; protected limit = 1; }
    export class Words extends Base<string> {
      /** @internal */
      cache = 0;
      isEmpty = true;
    }`;
  expect(typeOf('Words', { 'index.ts': text })).toBe('new (first: string) => { isEmpty: boolean; last?: string }');
});

test('a class whose base is unknown may have more members', () => {
  const text = `import { Base } from 'absent'; export declare class Sub extends Base { size: number }`;
  expect(typeOf('Sub', { 'index.d.ts': text })).toBe('new () => { size: number; and more }');
});

test.for(['abstract class Hidden {}', 'class Hidden { private constructor() {} }'])('%s cannot be made', (text) => {
  expect(typeOf('Hidden', { 'index.ts': `export ${text}` })).not.toContain('new');
});

test('a factory with no return type gives the object that it returns', () => {
  const text = `export const counter = (step = 1) => { const add = (count: number): void => {}; return { add, name: 'n' }; };`;
  expect(typeOf('counter', { 'index.ts': text })).toBe(
    '(step?: number) => { add: (count: number) => void; name: string }',
  );
});
