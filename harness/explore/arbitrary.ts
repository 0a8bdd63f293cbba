import { NUMBER, type Shape } from '../declarations/shape.js';
import { objectText } from '../draft/code.js';
import { isPosition, isText } from './names.js';
import { chosen, DEEPEST, publicMembers, Unmakeable } from './traits.js';

/** What is known of the subject that bears on its arguments. */
export interface Vocabulary {
  /** The arbitrary of its items. A small cache needs few keys, or they never hit. */
  item: 'anyNumber' | 'anyKey';
  /** The events that its source emits. */
  events: string[];
}

/** The code of an arbitrary for plain data. `loosen` is called where the compiler will not take its values. */
export function arbitraryFor(wanted: Shape, name: string, words: Vocabulary, loosen: () => void, depth = 0): string {
  const shape = chosen(wanted);
  const inner = (part: Shape, partName = ''): string => arbitraryFor(part, partName, words, loosen, depth + 1);
  const few = (item: string): string => `fc.array(${item}, { maxLength: 3 })`;
  if (shape.kind === 'unread' || (shape.kind === 'literal' && shape.isEnum)) loosen();
  if (depth > DEEPEST) throw new Unmakeable('a structure that refers to itself');
  switch (shape.kind) {
    case 'number':
      return !shape.isItem && isPosition(name) ? 'anyIndex' : words.item;
    case 'any':
    case 'unread':
      return inner(NUMBER, name);
    case 'string':
      return isText(name) ? 'anyText' : 'anyWord';
    case 'boolean':
      return 'fc.boolean()';
    case 'bigint':
      return 'fc.bigInt(0n, 99n)';
    case 'void':
      return 'fc.constant(undefined)';
    case 'date':
      return 'anyNumber.map((day) => new Date(Date.UTC(2030, 0, day)))';
    case 'error':
      return 'anyWord.map((message) => new Error(message))';
    case 'bytes':
      return 'anyText.map((text) => Buffer.from(text))';
    case 'literal':
      return `fc.constantFrom(${shape.texts.slice(0, 12).join(', ')})`;
    case 'array':
      return few(inner(shape.of));
    case 'set':
      return `${few(inner(shape.of))}.map((items) => new Set(items))`;
    case 'map':
      return `${few(inner({ kind: 'tuple', parts: shape.parts }))}.map((entries) => new Map(entries))`;
    case 'tuple':
      return `fc.tuple(${shape.parts.map((part) => inner(part)).join(', ')})`;
    case 'record':
      return `fc.dictionary(anyWord, ${inner(shape.of)}, { maxKeys: 3, noNullPrototype: true })`;
    case 'object': {
      if (shape.isClass) throw new Unmakeable(`an instance of ${shape.name ?? 'a class'}`);
      if (shape.body().calls.length > 0) throw new Unmakeable('data with a function in it');
      if (shape.body().isOpen) loosen();
      const fields = publicMembers(shape).filter(({ isOptional }) => !isOptional);
      if (fields.length === 0) return 'fc.constant({})';
      return `fc.record(${objectText(fields.map((each) => [each.name, inner(each.shape, each.name)]))}, { noNullPrototype: true })`;
    }
    default:
      throw new Unmakeable(`a kind of value that cannot be made up (${shape.kind})`);
  }
}
