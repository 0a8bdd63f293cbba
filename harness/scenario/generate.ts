import type { Arbitrary, Value } from 'fast-check';
import * as fc from 'fast-check';
import { Random } from '../base/random.js';

/** How to generate a value again: its seed, its bias (0 for none), and which simpler value was taken at each shrink. */
export interface Recipe {
  readonly seed: number;
  readonly bias: number;
  readonly shrinks: number[];
}

/** Our generator, in the form that fast-check takes. Its releases differ in which of the two methods they call. */
class Source extends Random {
  unsafeNext(): number {
    return this.next();
  }

  clone(): Source {
    return new Source(this.state);
  }

  jump(): void {
    this.state = this.next();
  }

  getState(): number[] {
    return [this.state];
  }
}

/** The simpler values that an arbitrary offers for one of its own. */
export function* shrinksOf(
  arbitrary: Arbitrary<unknown>,
  { value_, context }: Value<unknown>,
): Generator<Value<unknown>> {
  try {
    // A stream in fast-check 4 and a bare iterator in 5.
    const shrinks: Iterator<Value<unknown>> = arbitrary.shrink(value_, context);
    for (let next = shrinks.next(); !next.done; next = shrinks.next()) yield next.value;
  } catch {
    // Its `map` throws on a simpler value. The value in hand is as good a witness as before.
  }
}

/** Undefined if the arbitrary no longer offers the shrinks that the recipe took. */
export function generate(arbitrary: Arbitrary<unknown>, { seed, bias, shrinks }: Recipe): Value<unknown> | undefined {
  const source = new Source(seed) as unknown as ConstructorParameters<typeof fc.Random>[0];
  let value: Value<unknown> | undefined = arbitrary.generate(new fc.Random(source), bias || undefined);
  for (const index of shrinks) {
    const simpler: Generator<Value<unknown>> = shrinksOf(arbitrary, value);
    for (let skipped = 0; skipped < index; skipped++) simpler.next();
    value = simpler.next().value;
    if (value === undefined) break;
  }
  return value;
}

/** A value that did not come from the arbitrary, in the form that it shrinks. Undefined if it cannot. */
export function adopted(arbitrary: Arbitrary<unknown>, value: unknown): Value<unknown> | undefined {
  try {
    return arbitrary.canShrinkWithoutContext(value) ? new fc.Value(value, undefined) : undefined;
  } catch {
    return undefined;
  }
}
