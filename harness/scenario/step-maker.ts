import type { Arbitrary } from 'fast-check';
import type { Random } from '../base/random.js';
import type { Operation } from '../describe/description.js';
import { Argument } from './argument.js';
import { PlannedStep } from './step.js';

// fast-check leans to small and extreme values once in this many draws; 0 is never.
const BIASES = [0, 0, 2, 4];
// How often an operation repeats an earlier argument. Adding needs new keys and deleting old ones, and which
// operation does which is not known, so each scenario deals these out afresh.
const REPEAT_RATES = [0, 0.1, 0.35, 0.6, 0.9];
const RECENT = 3;

const NO_SHRINKS: number[] = [];

/** Makes the steps of one scenario, with arguments that often repeat earlier ones. */
export class StepMaker {
  readonly #random: Random;
  readonly #bias: number;
  readonly #rates = new Map<Operation, number>();
  readonly #earlier: PlannedStep[];

  constructor(random: Random, earlier: readonly PlannedStep[] = []) {
    this.#earlier = earlier.filter(({ args }) => args.length > 0);
    this.#random = random;
    this.#bias = random.pick(BIASES);
  }

  next(operation: Operation): PlannedStep {
    const random = this.#random;
    if (!this.#rates.has(operation)) this.#rates.set(operation, random.pick(REPEAT_RATES));
    const count = this.#earlier.length;
    if (count === 0 || !random.chance(this.#rates.get(operation)!)) return this.#make(operation, this.#bias);
    const index = random.chance(0.25) ? count - 1 - random.below(Math.min(count, RECENT)) : random.below(count);
    return this.#make(operation, this.#bias, this.#earlier[index], 0.7);
  }

  /** With arguments that are new and evenly spread. */
  spread(operation: Operation): PlannedStep {
    return this.#make(operation, 0);
  }

  /** With the arguments of `model`, as far as they fit. */
  like(operation: Operation, model: PlannedStep): PlannedStep {
    return this.#make(operation, this.#bias, model, 1);
  }

  #make(operation: Operation, bias: number, model?: PlannedStep, restRate = 0): PlannedStep {
    const random = this.#random;
    const args = operation.arbitraries.map((arbitrary, position) => {
      const repeated = model && model.args.length > 0 && (position === 0 || random.chance(restRate));
      return (
        (repeated && this.#repeat(arbitrary, model.args, position)) ||
        Argument.generated(arbitrary, { seed: random.next(), bias, shrinks: NO_SHRINKS })
      );
    });
    const step = new PlannedStep(operation, args, random.next());
    if (args.length > 0) this.#earlier.push(step);
    return step;
  }

  #repeat(arbitrary: Arbitrary<unknown>, args: readonly Argument[], position: number): Argument | undefined {
    const random = this.#random;
    const source = position < args.length && random.chance(0.9) ? args[position]! : random.pick(args);
    if (source.arbitrary === arbitrary) return source;
    const { value, recipe } = source;
    const part: unknown = Array.isArray(value) && value.length > 0 ? random.pick(value) : value;
    // Two arbitraries that were written alike give the same value for the same seed.
    return Argument.borrowed(arbitrary, part) ?? (recipe && Argument.generated(arbitrary, recipe));
  }
}
