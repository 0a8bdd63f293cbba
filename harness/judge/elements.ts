import type { PlannedStep } from '../scenario/step.js';
import { capture } from '../state/capture.js';
import { sameValue } from '../state/compare.js';
import { renderBriefly } from '../state/render.js';
import { isShape, shapesOf, type Snapshot } from '../state/snapshot.js';
import type { Finding } from './evidence.js';

type Elements = readonly Snapshot[];

interface Counts {
  element: Snapshot;
  /** Before the step, after a clean run of it, and after the failed one. */
  counts: [number, number, number];
}

export function sameElements(a: Elements | undefined, b: Elements | undefined): boolean {
  return a === b || (a?.length === b?.length && a!.every((element, index) => sameValue(element, b![index])));
}

function countEach(...sides: [Elements, Elements, Elements]): Counts[] {
  // Equal values look alike, so only those that do are compared.
  const buckets = new Map<unknown, Counts[]>();
  for (const [side, elements] of sides.entries()) {
    for (const element of elements) {
      const key = isShape(element) ? leavesOf(element).slice(0, 8).join() : element;
      const bucket = buckets.get(key) ?? buckets.set(key, []).get(key)!;
      let entry = bucket.find((other) => sameValue(other.element, element));
      if (entry === undefined) bucket.push((entry = { element, counts: [0, 0, 0] }));
      entry.counts[side]!++;
    }
  }
  return [...buckets.values()].flat();
}

function leavesOf(snapshot: Snapshot): unknown[] {
  if (!isShape(snapshot)) return [snapshot];
  const children = [...shapesOf(snapshot)].flatMap(([shape]) => [...shape.items, ...shape.fields]);
  return [...new Set(children.filter((child) => !isShape(child)))];
}

/** `completed` is absent for a step that never succeeds: then only what it was not given has to stay as it was. */
export function lostElement(
  step: PlannedStep,
  before: Elements,
  completed: Elements | undefined,
  actual: Elements,
): Finding | undefined {
  if (sameElements(before, actual) || sameElements(completed, actual)) return undefined;
  const args = step.values().map((value) => capture(value, {}));
  const given = new Set(args.flatMap(leavesOf));
  const isBatch = args.some((arg) => isShape(arg) && arg.items.length > 1);
  for (const { element, counts } of countEach(before, completed ?? before, actual)) {
    const [least, most, count] = [Math.min(counts[0], counts[1]), Math.max(counts[0], counts[1]), counts[2]];
    if (count >= least && count <= most) continue;
    const leaves = leavesOf(element);
    if (!completed && leaves.some((leaf) => given.has(leaf))) continue;
    // A batch may put in an element that it later replaces or evicts.
    if (isBatch && most === 0 && count === 1 && leaves.length > 0 && leaves.every((leaf) => given.has(leaf))) continue;
    const fate = count < least ? 'dropped' : most === 0 ? 'invented' : 'duplicated';
    return { kind: 'lost', message: `the element ${renderBriefly(element)} is ${fate}`, later: [] };
  }
  return undefined;
}
