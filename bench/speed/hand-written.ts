import { deepStrictEqual } from 'node:assert';
import * as fc from 'fast-check';
import { SavedQueue } from './subjects.js';

export type Compare = (a: number, b: number) => number;
export type Save = (key: number) => Promise<void>;

/** A container as the contenders see it. */
export interface Container<Subject> {
  create(compare: Compare): Subject;
  add(subject: Subject, key: number): unknown;
  remove(subject: Subject, key: number): unknown;
  /** Its contents, without changing it. */
  read(subject: Subject): unknown;
}

export const LONGEST = 40;
// About as many calls as a scenario of middling length makes, so that most countdowns run out.
const LONGEST_COUNTDOWN = 30;

export const key = fc.integer({ min: 0, max: 999 });
const step = fc.tuple(fc.constantFrom('add', 'add', 'add', 'remove'), key);

/** What one would write without panic-check. `onFault` is called for each fault that is injected and judged. */
export function handWritten<Subject>(
  container: Container<Subject>,
  onFault: () => void,
): fc.IProperty<[['add' | 'remove', number][], number]> {
  return fc.property(
    fc.array(step, { maxLength: LONGEST, size: 'max' }),
    fc.nat(LONGEST_COUNTDOWN),
    (steps, countdown) => {
      // Reading may call the comparator too.
      let isArmed = false;
      const subject = container.create((a, b) => {
        if (isArmed && countdown-- === 0) throw new Error('injected');
        return a - b;
      });
      for (const [operation, value] of steps) {
        const before = structuredClone(container.read(subject));
        try {
          isArmed = true;
          container[operation](subject, value);
          isArmed = false;
        } catch {
          isArmed = false;
          onFault();
          return deepStrictEqual(container.read(subject), before);
        }
      }
    },
  );
}

/** The same for the async subject, whose calls pass one point each. */
export function handWrittenAsync(onFault: () => void): fc.IAsyncProperty<[['add' | 'remove', number][], number]> {
  return fc.asyncProperty(
    fc.array(step, { maxLength: LONGEST, size: 'max' }),
    fc.nat(LONGEST / 2),
    async (steps, countdown) => {
      const queue = new SavedQueue(async () => {
        if (countdown-- === 0) throw new Error('injected');
      });
      for (const [operation, value] of steps) {
        const before = structuredClone(queue.items);
        try {
          await queue[operation](value);
        } catch {
          onFault();
          return deepStrictEqual(queue.items, before);
        }
      }
    },
  );
}
