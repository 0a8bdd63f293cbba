import { walkInside } from '../run/inside.js';
import type { Subject } from '../run/subject.js';
import { capture } from '../state/capture.js';
import { sameValue } from '../state/compare.js';
import { sizeOf, type Snapshot } from '../state/snapshot.js';

// To copy more than this after every step would leave time for few steps.
const LARGEST = 1000;
// Closures are slow to read, and many hold only constants. Those are given up after so many readings.
const CONSTANT_READINGS = 30;

/** Reads subjects between their steps, for the explorer alone. It calls none of the user's functions. */
export class StateReader {
  closureReadings = 0;
  #closures: 'unread' | { first: Snapshot } | 'changing' | 'constant';
  /** The number of steps from which states have been too large. */
  #tooLong = Number.POSITIVE_INFINITY;

  constructor(hasClosures: boolean) {
    this.#closures = hasClosures ? 'unread' : 'constant';
  }

  readonly read = (subject: Subject, length: number): Snapshot => {
    if (length >= this.#tooLong) return undefined;
    try {
      const state = copy({ value: subject.value, variables: this.#variablesOf(subject) }, subject);
      if (sizeOf(state) > LARGEST) this.#tooLong = length;
      return state;
    } catch {
      // It is far too large, or holds a proxy that refuses to be read.
      this.#tooLong = length;
      return undefined;
    }
  };

  #variablesOf(subject: Subject): object {
    const known = this.#closures;
    if (known === 'constant') return {};
    this.closureReadings++;
    const { hidden } = walkInside(subject).finish();
    const variables = Object.fromEntries(hidden.map(({ name, value }) => [name, value]));
    if (known === 'changing') return variables;
    const now = copy(variables, subject);
    if (known === 'unread') this.#closures = { first: now };
    else if (!sameValue(known.first, now)) this.#closures = 'changing';
    else if (this.closureReadings >= CONSTANT_READINGS) this.#closures = 'constant';
    return variables;
  }
}

function copy(value: unknown, { setup }: Subject): Snapshot {
  return capture(value, { leavesOut: (object) => setup.shared.has(object) });
}
