import type { Faults } from '../../harness/environment/faults.js';
import { collidingHash } from './fallible-key.js';
import { idOf } from './keys.js';

/** What a factory gets: callbacks that can fail, each a site of its own name. Take those that the container needs. */
export interface Kit<Key = number> {
  /** Negative when `a` is the smaller. */
  readonly compare: (a: Key, b: Key) => number;
  /** Many keys share a hash. */
  readonly hash: (key: Key) => number;
  readonly equals: (a: Key, b: Key) => boolean;
  readonly faults: Faults;
}

const compare = (a: unknown, b: unknown): number => idOf(a) - idOf(b);
const hash = (key: unknown): number => collidingHash(idOf(key));
const equals = (a: unknown, b: unknown): boolean => idOf(a) === idOf(b);

/** Wraps on demand, because a subject is built for every trial and most take one callback. */
export class LazyKit implements Kit<unknown> {
  readonly faults: Faults;
  gaveComparator = false;

  constructor(faults: Faults) {
    this.faults = faults;
  }

  get compare(): typeof compare {
    this.gaveComparator = true;
    return this.faults.wrap('compare', compare);
  }

  get hash(): typeof hash {
    return this.faults.wrap('hash', hash);
  }

  get equals(): typeof equals {
    return this.faults.wrap('equals', equals);
  }
}
