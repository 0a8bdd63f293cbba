// The package's root loads every differ it has, and this module is on the start-up path.
import { diffArrays } from 'diff/lib/diff/array.js';
import type { Difference } from '../base/result.js';
import { alike, PairSet, sameGraph } from './compare.js';
import { renderBriefly } from './render.js';
import { extendPath, fieldSegment, isShape, type Shape, type Snapshot } from './snapshot.js';

const MOST_DIFFERENCES = 8;
// Aligning is quadratic in the number of edits.
const MOST_EDITS = 50;
const NEW = '\0';
export const ABSENT = '(absent)';

type Children = Map<string, Snapshot>;

/** Two sequences lined up by content, where that shows less than going by index: one item fewer is then one change. */
function lineUp(a: Shape, b: Shape): [left: Children, right: Children] | undefined {
  if (a.kind !== 'array' && a.kind !== 'set') return undefined;
  const [ofA, ofB] = [a.items.map((item) => renderBriefly(item)), b.items.map((item) => renderBriefly(item))];
  const parts = diffArrays(ofA, ofB, { maxEditLength: MOST_EDITS });
  const byIndex = (ofA.length > ofB.length ? ofA : ofB).filter((_, index) => ofA[index] !== ofB[index]).length;
  const edits = parts?.reduce((sum, { added, removed, count }) => sum + (added || removed ? count : 0), 0);
  if (parts === undefined || edits! >= byIndex) return undefined;
  const [left, right]: [Children, Children] = [fieldsOf(a), fieldsOf(b)];
  let [from, to] = [0, 0];
  for (const { added, removed, count } of parts) {
    for (let taken = 0; taken < count; taken++) {
      // An item that is new has its place in the new sequence, which another may have had in the old.
      const segment = added ? `[${to}]${NEW}` : `[${from}]`;
      if (!added) left.set(segment, a.items[from++]);
      if (!removed) right.set(segment, b.items[to++]);
    }
  }
  return [left, right];
}

function fieldsOf(shape: Shape): Children {
  return new Map(shape.keys.map((key, index) => [fieldSegment(key), shape.fields[index]]));
}

function childrenOf(shape: Shape): Map<string, Snapshot> {
  const children = new Map<string, Snapshot>();
  const add = (segment: string, child: Snapshot): void => {
    // Two keys may look the same, as a class's `#a` and its parent's do.
    let unique = segment;
    for (let count = 2; children.has(unique); count++) unique = `${segment}(${count})`;
    children.set(unique, child);
  };
  const { items, bytes } = shape;
  if (shape.kind === 'map') {
    for (let index = 0; index < items.length; index += 2) {
      const key = items[index];
      if (isShape(key)) add(`.keys()[${index / 2}]`, key);
      add(isShape(key) ? `.values()[${index / 2}]` : `.get(${renderBriefly(key)})`, items[index + 1]);
    }
  } else if (bytes === undefined) items.forEach((item, index) => add(`[${index}]`, item));
  shape.keys.forEach((key, index) => add(fieldSegment(key), shape.fields[index]));
  return children;
}

function firstByteDifference({ bytes: a }: Shape, { bytes: b }: Shape, path: string): Difference {
  let index = 0;
  while (index < a!.length && Object.is(a![index], b![index])) index++;
  const show = (value: number | bigint | undefined): string => (value === undefined ? ABSENT : renderBriefly(value));
  return { path: `${path}[${index}]`, expected: show(a![index]), actual: show(b![index]) };
}

/** The first places where two snapshots differ, nearest to the root first. */
export function differences(expected: Snapshot, actual: Snapshot): Difference[] {
  const found: Difference[] = [];
  const queue: [string, Snapshot, Snapshot][] = [['', expected, actual]];
  const met = new PairSet();
  let sharing: Difference | undefined;
  for (const [path, a, b] of queue) {
    if (found.length >= MOST_DIFFERENCES) break;
    if (!isShape(a) || !isShape(b) || a.kind !== b.kind || a.label !== b.label || a.detail !== b.detail) {
      if (!Object.is(a, b)) found.push({ path, expected: renderBriefly(a), actual: renderBriefly(b) });
      continue;
    }
    if (!met.add(a, b)) continue;
    if (a.id !== b.id)
      sharing ??= { path, expected: `object #${a.id}`, actual: `object #${b.id}, which is equal but another` };
    if (a.kind === 'bytes' && !alike(a, b)) found.push(firstByteDifference(a, b, path));
    const [left, right] = lineUp(a, b) ?? [childrenOf(a), childrenOf(b)];
    const count = found.length;
    for (const segment of new Set([...left.keys(), ...right.keys()])) {
      if (left.has(segment) && right.has(segment))
        queue.push([extendPath(path, segment), left.get(segment), right.get(segment)]);
      else if (found.length < MOST_DIFFERENCES) {
        const show = (side: Map<string, Snapshot>): string =>
          side.has(segment) ? renderBriefly(side.get(segment)) : ABSENT;
        found.push({ path: extendPath(path, segment.replace(NEW, '')), expected: show(left), actual: show(right) });
      }
    }
    if (a.kind === 'map' && found.length === count && [...left.keys()].join() !== [...right.keys()].join()) {
      found.push({ path: `${path} (order of keys)`, expected: renderBriefly(a), actual: renderBriefly(b) });
    }
  }
  // One real change shifts every later id, so sharing is worth a mention only when nothing else differs.
  if (found.length === 0 && sharing && !sameGraph(expected, actual)) found.push(sharing);
  return found;
}
