import { mixSeeds, Random } from '../base/random.js';

/** How many numbers a step has drawn from `Math.random`, and how many ids from `crypto`. */
export interface DrawCounts {
  readonly numbers: number;
  readonly ids: number;
}

/** After `from` draws of each kind, this many are passed over: those of an attempt that failed. */
export interface SkippedDraws extends DrawCounts {
  readonly from: number;
}

/** The randomness of one subject. The two kinds are kept apart, so that an id shifts no number. */
export class Draws {
  numbers = 0;
  ids = 0;
  /** Set for the step under trial alone. */
  skipped: SkippedDraws | undefined = undefined;
  readonly #random = new Random(0);
  #seed = 0;

  seed(seed: number): void {
    this.#random.state = this.#seed = seed;
    this.numbers = this.ids = 0;
  }

  nextNumber(): number {
    if (this.numbers++ === this.skipped?.from)
      for (let left = this.skipped.numbers; left > 0; left--) this.#random.next();
    return this.#random.fraction();
  }

  nextId(): Random {
    const skipped = this.skipped && this.ids >= this.skipped.from ? this.skipped.ids : 0;
    return new Random(mixSeeds(this.#seed, 2 + skipped + this.ids++));
  }
}
