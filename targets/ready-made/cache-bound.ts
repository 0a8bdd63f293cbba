import { CheckError } from '../../harness/base/check-error.js';
import { isThenable } from '../../harness/base/task.js';
import type { Faults } from '../../harness/environment/faults.js';
import type { Container } from './container.js';
import type { LazyKit } from './kit.js';

// Each new key is followed by a listing, so only small caches are tried.
const LARGEST_TRIED = 256;
const KEYS_FOR_EACH_PLACE = 4;

type Driver<Subject> = Pick<
  Container<Subject, 'set' | 'size' | 'entries' | 'weight'>,
  'build' | 'call' | 'can' | 'key' | 'list' | 'recast' | 'size'
>;

/**
 * Some caches evict in batches, and by design hold more than they are told to. Such a cache is told less, so that
 * it keeps within the capacity and the keys still outnumber what it holds.
 */
export class CacheBound<Subject> {
  readonly #container: Driver<Subject>;
  readonly #capacity: number;
  readonly #kitFor: (faults: Faults, capacity: number) => LazyKit;
  /** The capacity that the factory gets. */
  #given: number | undefined;

  constructor(container: Driver<Subject>, capacity: number, kitFor: (faults: Faults, capacity: number) => LazyKit) {
    this.#container = container;
    this.#capacity = capacity;
    this.#kitFor = kitFor;
    if (capacity > LARGEST_TRIED) this.#given = capacity;
  }

  get text(): string {
    return this.#given === this.#capacity
      ? `its capacity of ${this.#capacity}`
      : `the ${this.#capacity} that it keeps within when it is given a capacity of ${this.#given} and nothing fails`;
  }

  build(faults: Faults): unknown {
    const build = (): unknown => this.#container.build(this.#kitFor(faults, this.#given!));
    const learning = this.#given === undefined && this.#learn(faults, this.#capacity);
    return isThenable(learning) ? learning.then(build) : build();
  }

  /** Halves what the factory gets until the cache fits. One that never does gets the whole, and fails its invariant. */
  #learn(faults: Faults, given: number): unknown {
    return this.#container.build(this.#kitFor(faults, given), (cache) => {
      if (this.#fits(cache, faults)) this.#given = given;
      else if (given === 1) this.#given = this.#capacity;
      else return this.#learn(faults, Math.floor(given / 2));
      return undefined;
    });
  }

  #fits(cache: Subject, faults: Faults): boolean {
    const container = this.#container;
    if (container.can('weight')) return true;
    const keys = KEYS_FOR_EACH_PLACE * this.#capacity;
    const listed = (subject: unknown): number => container.list('entries', subject as Subject, keys).length;
    const counts: { size: number; held: number }[] = [];
    try {
      for (let id = 0; id < keys; id++) {
        container.call('set', cache, container.key(id, faults), 1);
        counts.push({ size: container.size(cache), held: listed(cache) });
      }
    } catch (error) {
      if (error instanceof CheckError) throw error;
      // The search meets this too, and shows the steps.
      return true;
    }
    if (counts.some(({ held }) => held > this.#capacity)) return false;
    // Its size may stop counting at the number that it was told.
    const top = Math.max(...counts.map(({ size }) => size));
    const stops =
      counts.some(({ held }) => held > top) && counts.every(({ size, held }) => size === Math.min(held, top));
    if (stops && 2 * top >= Math.max(...counts.map(({ held }) => held)))
      container.recast(
        'size',
        (size) => (subject) => (size(subject) === top ? Math.max(top, listed(subject)) : size(subject)),
      );
    return true;
  }
}
