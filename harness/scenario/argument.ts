import { parse, stringify } from 'devalue';
import type { Arbitrary, Value } from 'fast-check';
import * as fc from 'fast-check';
import { CheckError } from '../base/check-error.js';
import type { StoredArgument } from '../base/result.js';
import { capture } from '../state/capture.js';
import { sameGraph } from '../state/compare.js';
import { describeError } from '../state/describe-error.js';
import { type Copier, isPrimitive, plainCopier } from './copier.js';
import { adopted, generate, type Recipe, shrinksOf } from './generate.js';

// Some copies are made only to be printed or stored.
const COPIES_KEPT = 8;

/** As text that gives the same value back, or undefined if there is none. */
function serialize(value: unknown): string | undefined {
  try {
    const text = stringify(value);
    return sameGraph(capture(parse(text), {}), capture(value, {})) ? text : undefined;
  } catch {
    return undefined;
  }
}

/** A value for one parameter of an operation. Operations may change their arguments, so each call gets its own. */
export class Argument {
  readonly arbitrary: Arbitrary<unknown>;
  /** Absent for a value that was read from a report or taken from another arbitrary. */
  readonly recipe: Recipe | undefined;
  /** For reading only. */
  readonly value: unknown;
  readonly #shrinkable: Value<unknown> | undefined;
  #copier: Copier | undefined;
  #handedOut: unknown[] = [];

  private constructor(arbitrary: Arbitrary<unknown>, value: unknown, shrinkable?: Value<unknown>, recipe?: Recipe) {
    this.arbitrary = arbitrary;
    this.value = value;
    this.recipe = recipe;
    this.#shrinkable = shrinkable;
  }

  static generated(arbitrary: Arbitrary<unknown>, recipe: Recipe): Argument {
    let made: Value<unknown> | undefined;
    try {
      made = generate(arbitrary, recipe);
    } catch (error) {
      const message = `An arbitrary threw while it made an argument: ${describeError(error)}\nMend its map, filter or chain.`;
      throw new CheckError('usage', message);
    }
    if (made) return new Argument(arbitrary, made.value_, made, recipe);
    const cure = 'Its arbitrary, or fast-check, has changed since. Run the check again.';
    throw new CheckError('usage', `An argument that is stored as a seed cannot be made again. ${cure}`);
  }

  /** Undefined unless the arbitrary could have given this primitive. */
  static borrowed(arbitrary: Arbitrary<unknown>, value: unknown): Argument | undefined {
    const shrinkable = isPrimitive(value) && typeof value !== 'symbol' ? adopted(arbitrary, value) : undefined;
    return shrinkable && new Argument(arbitrary, value, shrinkable);
  }

  static restored(arbitrary: Arbitrary<unknown>, stored: StoredArgument): Argument {
    if (!('value' in stored)) return Argument.generated(arbitrary, stored);
    try {
      const value: unknown = parse(stored.value);
      return new Argument(arbitrary, value, adopted(arbitrary, value));
    } catch (error) {
      throw new CheckError('usage', `A stored argument is damaged: ${describeError(error)}\nRun the check again.`);
    }
  }

  fresh(): unknown {
    return isPrimitive(this.value) ? this.value : (this.#copier ??= this.#makeCopier())();
  }

  /** Copies that operations may have used, the latest last. Empty unless the value has a lazy part. */
  get handedOut(): readonly unknown[] {
    return this.#handedOut;
  }

  /** By value where that is wanted and possible, else by recipe. */
  stored(by: 'value' | 'recipe'): StoredArgument {
    if (this.recipe && by === 'recipe') return this.recipe;
    const text = serialize(this.fresh());
    return text === undefined ? this.recipe! : { value: text };
  }

  *simpler(): Generator<Argument> {
    const { arbitrary, recipe } = this;
    let index = 0;
    for (const made of this.#shrinkable ? shrinksOf(arbitrary, this.#shrinkable) : []) {
      const path = recipe && { ...recipe, shrinks: [...recipe.shrinks, index++] };
      if (path || serialize(made.value_) !== undefined) yield new Argument(arbitrary, made.value_, made, path);
    }
  }

  #makeCopier(): Copier {
    const { arbitrary, recipe, value } = this;
    if (recipe === undefined) {
      const text = stringify(value);
      return () => parse(text);
    }
    const again = (): unknown => generate(arbitrary, recipe)!.value;
    const remembered = (): unknown => (this.#handedOut = [...this.#handedOut.slice(-COPIES_KEPT), again()]).at(-1);
    // fast-check marks a record or an array that holds a lazy value too.
    return plainCopier(value, again()) ?? (fc.hasCloneMethod(value) ? remembered : again);
  }
}
