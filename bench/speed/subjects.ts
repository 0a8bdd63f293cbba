// Sound subjects, so that every fault has to be judged to the end.
import { BinaryHeap } from 'panic-check/targets/binary-heap';
import type { Compare, Container, Save } from './hand-written.js';

export class Heap extends BinaryHeap<number> {
  copy(): number[] {
    return this.items.slice();
  }

  drain(): number[] {
    const drained: number[] = [];
    while (this.size > 0) drained.push(this.pop()!);
    return drained;
  }
}

export const heap: Container<Heap> = {
  create: (compare) => new Heap(compare),
  add: (subject, value) => subject.push(value),
  remove: (subject) => subject.pop(),
  read: (subject) => subject.copy(),
};

function sortedList(compare: Compare) {
  const items: number[] = [];
  function placeOf(key: number): number {
    let [low, high] = [0, items.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compare(items[middle]!, key) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
  return {
    add: (key: number): unknown => items.splice(placeOf(key), 0, key),
    remove: (key: number): unknown => items.splice(placeOf(key), 1),
    toArray: (): number[] => items.slice(),
  };
}

export const inClosures: Container<ReturnType<typeof sortedList>> = {
  create: sortedList,
  add: (list, value) => list.add(value),
  remove: (list, value) => list.remove(value),
  read: (list) => list.toArray(),
};

/** A queue that saves each change before it makes it. */
export class SavedQueue {
  readonly items: number[] = [];
  readonly #save: Save;

  constructor(save: Save) {
    this.#save = save;
  }

  async add(key: number): Promise<void> {
    await this.#save(key);
    this.items.push(key);
  }

  async remove(key: number): Promise<void> {
    await this.#save(-key);
    this.items.shift();
  }
}
