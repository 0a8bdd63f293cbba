import { walkInside } from '../run/inside.js';
import type { Subject } from '../run/subject.js';
import { capture } from '../state/capture.js';
import { sizeOf, type Snapshot } from '../state/snapshot.js';

// To copy more than this after every step would leave time for few steps.
const LARGEST = 1000;

/** Reads subjects between their steps, for the explorer alone. It calls none of the user's functions. */
export class StateReader {
  readonly #readsClosures: boolean;
  /** The number of steps from which states have been too large. */
  #tooLong = Number.POSITIVE_INFINITY;

  constructor(readsClosures: boolean) {
    this.#readsClosures = readsClosures;
  }

  readonly read = (subject: Subject, length: number): Snapshot => {
    if (length >= this.#tooLong) return undefined;
    const { value, setup } = subject;
    try {
      const hidden = this.#readsClosures ? walkInside(subject).finish().hidden : [];
      const variables = Object.fromEntries(hidden.map((each) => [each.name, each.value]));
      const state = capture({ value, variables }, { leavesOut: (object) => setup.shared.has(object) });
      if (sizeOf(state) > LARGEST) this.#tooLong = length;
      return state;
    } catch {
      // It is far too large, or holds a proxy that refuses to be read.
      this.#tooLong = length;
      return undefined;
    }
  };
}
