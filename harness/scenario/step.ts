import { mixSeeds } from '../base/random.js';
import type { Operation } from '../describe/description.js';
import type { Faults } from '../environment/faults.js';
import { capture } from '../state/capture.js';
import { renderBriefly } from '../state/render.js';
import type { Argument } from './argument.js';
import { isLazy, lazyText } from './lazy-value.js';

/** An operation with its arguments, ready to be run on any number of subjects. */
export class PlannedStep {
  readonly operation: Operation;
  readonly args: readonly Argument[];
  /** Seeds `Math.random`, so that a step draws the same numbers whichever steps came before it. */
  readonly random: number;

  constructor(operation: Operation, args: readonly Argument[], random: number) {
    this.operation = operation;
    this.args = args;
    this.random = random;
  }

  /** Such as `push(3)`. */
  get text(): string {
    return `${this.operation.name}(${this.values()
      .map((value) => (isLazy(value) ? lazyText(value) : renderBriefly(capture(value, {}))))
      .join(', ')})`;
  }

  values(): unknown[] {
    return this.args.map((argument) => argument.fresh());
  }

  /** The same call once more. It draws other random numbers, as a real second call would. */
  again(): PlannedStep {
    return new PlannedStep(this.operation, this.args, mixSeeds(this.random, 1));
  }

  withArgs(args: readonly Argument[]): PlannedStep {
    return new PlannedStep(this.operation, args, this.random);
  }

  /** The steps that it is made of. */
  get parts(): readonly PlannedStep[] {
    return [this];
  }

  /** Simpler steps that could take its place. */
  simplerForms(): PlannedStep[][] {
    return [];
  }

  /** As `run`, for a caller that keeps the values. */
  runWith(subject: unknown, values: unknown[], faults: Faults): unknown {
    return this.operation.run(subject, ...values, faults);
  }

  get hasObjects(): boolean {
    return this.args.some(({ value }) => typeof value === 'object' && value !== null);
  }

  run(subject: unknown, faults: Faults): unknown {
    const { args } = this;
    const { run } = this.operation;
    // A spread would cost as much as a small operation does.
    if (args.length === 0) return run(subject, faults);
    if (args.length === 1) return run(subject, args[0]!.fresh(), faults);
    if (args.length === 2) return run(subject, args[0]!.fresh(), args[1]!.fresh(), faults);
    return run(subject, ...this.values(), faults);
  }
}

/** Steps for one subject. */
export interface Scenario {
  /** Seeds `Math.random` while the subject is built. */
  readonly random: number;
  readonly steps: readonly PlannedStep[];
  /** More steps, to follow the last ones. No fault is injected into them. */
  readonly later: readonly PlannedStep[];
}
