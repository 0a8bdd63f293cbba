import { getEventListeners } from 'node:events';
import { types } from 'node:util';
import { count } from '../../reports/describe/printable.js';
import { CheckError } from '../base/check-error.js';
import { type ClassInfo, classInfo, ownValue, sourceOf } from './class-info.js';
import { domFields } from './dom.js';
import { descend, NO_PATTERNS, type Patterns } from './ignore.js';
import { compareNames, layoutOf } from './layout.js';
import type { Field } from './private-fields.js';
import { Shape, type Snapshot, type TypedArray } from './snapshot.js';
import { HARNESS_OBJECT, isSubjectsKey, standIns, WRAPPED_SITE } from './stand-ins.js';

export interface CaptureOptions {
  /** Also looks for named fields and getters on arrays. That is slow, so only the default view does it. */
  thorough?: boolean;
  ignored?: Patterns;
  /** Stands as one fixed token wherever it is met. */
  subject?: unknown;
  /** Objects that stand as a token too. */
  leavesOut?: (object: object) => boolean;
  anonymize?: ((text: string) => string) | undefined;
}

/** Beyond this a state is refused: each trial would take seconds. */
export const MOST_VALUES = 2_000_000;
// Bytes are copied and compared in bulk, so many of them cost as much as one value.
const BYTES_A_VALUE = 128;

const SUBJECT = new Shape(-1, '<the subject>');
const HOLE = new Shape(-1, '<empty>');
const IGNORED = new Shape(-1, '<ignored>');
const FAULTS = new Shape(-1, '<faults>');
const ACCESSOR = new Shape(-1, '<accessor>');
const MARKERS = new Set<unknown>([HOLE, ACCESSOR]);
const FUNCTION_FIELDS = new Set(['length', 'name', 'prototype', 'arguments', 'caller']);

/** Takes a snapshot of a value without running any getter and without recursion. */
export function capture(value: unknown, options: CaptureOptions): Snapshot {
  if (typeof value === 'object' ? value === null : typeof value === 'number' || value === undefined)
    return value as Snapshot;
  return (
    (options.thorough || value === options.subject ? undefined : numberList(value)) ??
    new SnapshotBuilder(options).build(value)
  );
}

/** What most observers give. It needs none of a builder's bookkeeping. */
function numberList(value: unknown): Shape | undefined {
  if (types.isProxy(value) || !Array.isArray(value) || value.constructor !== Array || value.length >= MOST_VALUES)
    return undefined;
  for (let index = 0; index < value.length; index++) if (typeof value[index] !== 'number') return undefined;
  const shape = new Shape(0, 'Array');
  shape.kind = 'array';
  shape.items = value.slice();
  shape.size = value.length + 1;
  return shape;
}

class SnapshotBuilder {
  readonly #options: CaptureOptions;
  readonly #objects: object[] = [];
  readonly #shapes: Shape[] = [];
  readonly #patterns: Patterns[] = [];
  #known: Map<object, Shape> | undefined = undefined;
  #size = 0;

  constructor(options: CaptureOptions) {
    this.#options = options;
  }

  build(value: unknown): Snapshot {
    const root = this.#refer(value, this.#options.ignored ?? NO_PATTERNS);
    for (let id = 0; id < this.#shapes.length; id++)
      this.#fill(this.#shapes[id]!, this.#objects[id]!, this.#patterns[id]!);
    if (this.#shapes.length > 0) this.#shapes[0]!.size = this.#size;
    return root;
  }

  #count(values: number): void {
    if ((this.#size += values) <= MOST_VALUES) return;
    throw new CheckError(
      'limit',
      `The state holds more than ${MOST_VALUES.toLocaleString('en-US')} values, too many to compare after every fault. ` +
        'Build a smaller subject, leave the bulk out with .ignore(), or give .observe() a summary of it.',
    );
  }

  #refer(value: unknown, patterns: Patterns): Snapshot {
    if (typeof value === 'string') return this.#options.anonymize?.(value) ?? value;
    // By description, since a subject may make symbols of its own.
    if (typeof value === 'symbol') return new Shape(-1, value.toString());
    if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return value as Snapshot;
    if (value === this.#options.subject) return SUBJECT;
    if (this.#options.leavesOut?.(value)) return IGNORED;
    const id = this.#shapes.length;
    if (id > 0) {
      if (MARKERS.has(value)) return value as Shape;
      this.#known ??= new Map([[this.#objects[0]!, this.#shapes[0]!]]);
      const known = this.#known.get(value);
      if (known) return known;
    }
    const shape = new Shape(id, '');
    this.#known?.set(value, shape);
    this.#objects.push(value);
    this.#shapes.push(shape);
    this.#patterns.push(patterns);
    return shape;
  }

  #item(value: unknown, patterns: Patterns, key: unknown): Snapshot {
    const below = patterns.length === 0 ? patterns : descend(patterns, Object(key) === key ? '' : String(key));
    return below ? this.#refer(value, below) : IGNORED;
  }

  #fill(shape: Shape, seen: object, patterns: Patterns): void {
    const object = standIns.get(seen) ?? seen;
    if (typeof object === 'function') return this.#fillFunction(shape, object, patterns);
    const info = classInfo(object);
    shape.label = info.name;
    shape.kind = 'object';
    if (info.builtin === 'array' && info.name === 'Array' && !this.#options.thorough) {
      return this.#fillArray(shape, object as unknown[], patterns);
    }
    if (info.builtin === 'opaque') shape.kind = 'atom';
    else if (info.builtin === 'text')
      shape.label = `${info.name}(${this.#refer(textOf(object), NO_PATTERNS) as string})`;
    else if (Object.hasOwn(object, HARNESS_OBJECT)) Object.assign(shape, { kind: 'atom', label: FAULTS.label });
    else if (info.builtin === 'none' && !info.privateFields && patterns.length === 0 && !this.#options.anonymize) {
      this.#fillOrdinary(shape, object);
    } else {
      const fields = this.#fillBuiltin(shape, object, info, patterns);
      if (info.privateFields) fields.push(...info.privateFields.read(object));
      this.#fillFields(shape, fields, patterns);
    }
  }

  /** The common case, with no list of fields made and sorted for each object. */
  #fillOrdinary(shape: Shape, object: object): void {
    const { sorted, names } = layoutOf(Reflect.ownKeys(object));
    this.#count(sorted.length + 1);
    shape.keys = names;
    shape.fields = sorted.map((key) => this.#refer(readField(object, key), NO_PATTERNS));
  }

  /** Fills in what a built-in keeps inside, and gives the named fields. */
  #fillBuiltin(shape: Shape, object: object, { builtin }: ClassInfo, patterns: Patterns): Field[] {
    if (builtin === 'array') {
      const { length } = object as unknown[];
      const elements: unknown[] = [];
      this.#count(length);
      for (let index = 0; index < length; index++) elements.push(readField(object, index));
      this.#size -= length;
      this.#fillArray(shape, elements, patterns);
      // Indices come first, then `length`, then the rest.
      const keys = Reflect.ownKeys(object);
      return ownFields(object, keys.slice(keys.lastIndexOf('length') + 1));
    }
    if (builtin === 'dom') return domFields(object);
    if (builtin === 'bytes') {
      shape.kind = 'bytes';
      shape.bytes = copyBytes(object);
      this.#count(Math.ceil(shape.bytes.byteLength / BYTES_A_VALUE));
      return [];
    }
    if (builtin === 'map' || builtin === 'set') {
      const items: Snapshot[] = (shape.items = []);
      shape.kind = builtin;
      const entries = builtin === 'map' ? Map.prototype.entries.call(object) : Set.prototype.entries.call(object);
      for (const [key, value] of entries) {
        if (builtin === 'map') items.push(this.#refer(key, NO_PATTERNS));
        items.push(this.#item(value, patterns, key));
      }
      this.#count(items.length);
    } else if (builtin === 'error') {
      return ownFields(
        object,
        Reflect.ownKeys(object).filter((key) => key !== 'stack'),
      );
    } else if (builtin !== 'none') shape.label = describeAtom(object, shape.label);
    return ownFields(object, Reflect.ownKeys(object));
  }

  #fillArray(shape: Shape, array: readonly unknown[], patterns: Patterns): void {
    const { length } = array;
    this.#count(length + 1);
    const items: Snapshot[] = [];
    for (let index = 0; index < length; index++) {
      const value = array[index];
      items.push(typeof value === 'number' && patterns.length === 0 ? value : this.#item(value, patterns, index));
    }
    shape.kind = 'array';
    shape.items = items;
  }

  #fillFunction(shape: Shape, fn: object, patterns: Patterns): void {
    const site = ownValue(fn, WRAPPED_SITE);
    if (typeof site === 'string') {
      shape.label = `[Fallible ${site}]`;
      return;
    }
    const name = ownValue(fn, 'name');
    shape.label = typeof name === 'string' && name !== '' ? `[Function ${name}]` : '[Function]';
    shape.detail = sourceOf(fn);
    // The static fields of a class belong to its module, not to one subject.
    if (shape.detail.startsWith('class')) return;
    const fields = ownFields(
      fn,
      Reflect.ownKeys(fn).filter((key) => !FUNCTION_FIELDS.has(key as string)),
    );
    if (fields.length > 0) shape.kind = 'object';
    this.#fillFields(shape, fields, patterns);
  }

  #fillFields(shape: Shape, fields: Field[], patterns: Patterns): void {
    this.#count(fields.length + 1);
    if (fields.length === 0) return;
    const { anonymize } = this.#options;
    if (anonymize) for (const field of fields) field[0] = anonymize(field[0]);
    shape.keys = [];
    shape.fields = [];
    for (const [key, value] of fields.sort((a, b) => compareNames(a[0], b[0]))) {
      const below = patterns.length === 0 ? patterns : descend(patterns, key);
      if (below === undefined) continue;
      shape.keys.push(key);
      shape.fields.push(this.#refer(value, below));
    }
  }
}

function readField(object: object, key: PropertyKey): unknown {
  const descriptor = Object.getOwnPropertyDescriptor(object, key);
  if (descriptor === undefined) return HOLE;
  return 'value' in descriptor ? descriptor.value : ACCESSOR;
}

function ownFields(object: object, keys: (string | symbol)[]): Field[] {
  return keys.filter(isSubjectsKey).map((key) => [key.toString(), readField(object, key)]);
}

function textOf(object: object): string {
  if (object instanceof AbortController) return textOf(object.signal);
  if (object instanceof AbortSignal)
    return `${object.aborted ? 'aborted' : 'not aborted'}, ${count(getEventListeners(object, 'abort').length, 'listener')}`;
  return object instanceof URL ? object.href : JSON.stringify([...(object as URLSearchParams)]);
}

function describeAtom(object: object, className: string): string {
  if (types.isDate(object)) {
    const time = Date.prototype.getTime.call(object);
    return `${className}(${Number.isNaN(time) ? 'invalid' : Date.prototype.toISOString.call(object)})`;
  }
  if (types.isRegExp(object)) return RegExp.prototype.toString.call(object);
  return `${className}(${String(object.valueOf() as unknown as number)})`;
}

function copyBytes(object: object): TypedArray {
  const {
    buffer,
    byteOffset = 0,
    byteLength,
  } = ArrayBuffer.isView(object)
    ? object
    : { buffer: object as ArrayBuffer, byteLength: (object as ArrayBuffer).byteLength };
  const copy = byteLength === 0 ? new Uint8Array() : new Uint8Array(buffer, byteOffset, byteLength).slice();
  if (!types.isTypedArray(object)) return copy;
  // The tag names the built-in class even for a subclass, whose constructor may want other arguments.
  const Builtin = Reflect.get(globalThis, object[Symbol.toStringTag]) as new (buffer: ArrayBuffer) => TypedArray;
  return new Builtin(copy.buffer);
}
