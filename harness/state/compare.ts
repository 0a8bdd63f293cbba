import { isShape, type Shape, type Snapshot } from './snapshot.js';

function bytesOf({ bytes }: Shape): Uint8Array {
  return new Uint8Array(bytes!.buffer, bytes!.byteOffset, bytes!.byteLength);
}

/** Whether two shapes agree in all but their children. */
export function alike(a: Shape, b: Shape): boolean {
  if (a.kind !== b.kind || a.label !== b.label || a.detail !== b.detail) return false;
  if (a.items.length !== b.items.length || a.keys.length !== b.keys.length) return false;
  for (let index = 0; index < a.keys.length; index++) if (a.keys[index] !== b.keys[index]) return false;
  return a.kind !== 'bytes' || Buffer.compare(bytesOf(a), bytesOf(b)) === 0;
}

/** Compares the primitives, and queues the pairs of shapes. */
function pairUp(left: Snapshot[], right: Snapshot[], queue: Shape[]): boolean {
  for (let index = 0; index < left.length; index++) {
    const a = left[index];
    const b = right[index];
    if (typeof a === 'number' && a === b && a !== 0) continue;
    if (isShape(a) && isShape(b)) queue.push(a, b);
    else if (!Object.is(a, b)) return false;
  }
  return true;
}

/** Equal in contents, in cycles and in which objects are shared. */
export function sameGraph(left: Snapshot, right: Snapshot): boolean {
  if (!isShape(left) || !isShape(right)) return Object.is(left, right);
  const queue = [left, right];
  // Ids are given breadth first, so in equal graphs they agree, and the new ones turn up in order.
  let nextId = 0;
  for (let index = 0; index < queue.length; index += 2) {
    const a = queue[index]!;
    const b = queue[index + 1]!;
    if (a.id !== b.id) return false;
    if (a.id === nextId) nextId++;
    else if (a.id !== -1) continue;
    if (!alike(a, b) || !pairUp(a.items, b.items, queue) || !pairUp(a.fields, b.fields, queue)) return false;
  }
  return true;
}

/** Equal in contents: one object met twice is as good as two equal ones. */
export function sameValue(left: Snapshot, right: Snapshot): boolean {
  if (sameGraph(left, right)) return true;
  if (!isShape(left) || !isShape(right)) return false;
  const queue = [left, right];
  const met = new PairSet();
  for (let index = 0; index < queue.length; index += 2) {
    const a = queue[index]!;
    const b = queue[index + 1]!;
    if (!met.add(a, b)) continue;
    if (!alike(a, b) || !pairUp(a.items, b.items, queue) || !pairUp(a.fields, b.fields, queue)) return false;
  }
  return true;
}

export class PairSet {
  readonly #partners = new Map<Shape, Set<Shape>>();

  /** False if the pair was there already. */
  add(a: Shape, b: Shape): boolean {
    const partners = this.#partners.get(a) ?? new Set();
    if (partners.has(b)) return false;
    this.#partners.set(a, partners.add(b));
    return true;
  }
}
