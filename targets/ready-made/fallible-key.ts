import type { Faults } from '../../harness/environment/faults.js';

/** So few hashes that a dozen keys nearly always collide, and `equals` has something to decide. */
export function collidingHash(id: number): number {
  return id & 15;
}

/** A key whose four methods are sites, each under its own name. Keys with the same `id` are equal. */
export class FallibleKey {
  readonly id: number;
  readonly #faults: Faults;

  constructor(id: number, faults: Faults) {
    this.id = id;
    this.#faults = faults;
  }

  equals(other: unknown): boolean {
    this.#faults.point('equals');
    return other instanceof FallibleKey && other.id === this.id;
  }

  hashCode(): number {
    this.#faults.point('hashCode');
    return collidingHash(this.id);
  }

  valueOf(): number {
    this.#faults.point('valueOf');
    return this.id;
  }

  toString(): string {
    this.#faults.point('toString');
    return String(this.id);
  }
}
