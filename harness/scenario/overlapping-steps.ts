import { isThenable } from '../base/task.js';
import { currentEnvironment } from '../environment/environment.js';
import type { Faults } from '../environment/faults.js';
import { type Order, Overlap, RULED_OUT } from '../environment/overlap.js';
import { faultIn } from '../faults/injected-fault.js';
import { Argument } from './argument.js';
import { PlannedStep, type Scenario } from './step.js';

/** Steps that are in flight together, as one step. It fails if any of them does, once all have settled. */
export class OverlappingSteps extends PlannedStep {
  readonly order: Order;
  /** The one whose operation a trial counts for. */
  readonly focus: number;
  readonly #parts: readonly PlannedStep[];

  constructor(parts: readonly PlannedStep[], order: Order, focus = parts.length - 1) {
    super(
      parts[focus]!.operation,
      parts.flatMap(({ args }) => args),
      parts[0]!.random,
    );
    this.#parts = parts;
    this.order = order;
    this.focus = focus;
  }

  override get parts(): readonly PlannedStep[] {
    return this.#parts;
  }

  override get text(): string {
    return `the overlap of ${this.#parts.map(({ text }) => text).join(' and ')}`;
  }

  override get hasObjects(): boolean {
    return false;
  }

  override again(): PlannedStep {
    return this.#parts[this.focus]!.again();
  }

  override withArgs(args: readonly Argument[]): PlannedStep {
    const left = [...args];
    return new OverlappingSteps(
      this.#parts.map((part) => part.withArgs(left.splice(0, part.args.length))),
      this.order,
      this.focus,
    );
  }

  /** Fewer calls, then fewer in flight, then a plainer order. */
  override simplerForms(): PlannedStep[][] {
    const [parts, { limit, choices }] = [this.#parts, this.order];
    const form = (some: readonly PlannedStep[], changes: Partial<Order> = {}): PlannedStep =>
      some.length === 1 ? some[0]! : new OverlappingSteps(some, { limit, choices, ...changes });
    const fewer = parts.flatMap((_, index) => [
      [form(parts.toSpliced(index, 1), { choices: [] })],
      [form(parts.toSpliced(index, 1))],
    ]);
    const plainer = choices.flatMap((choice, index) =>
      choice === 0
        ? []
        : [choices.with(index, 0), choices.toSpliced(index, 1)].map((other) => [
            form(parts, { choices: other.slice(0, other.findLastIndex(Boolean) + 1) }),
          ]),
    );
    const narrower =
      Math.min(limit, parts.length) > 2 ? [[form(parts, { limit: Math.min(limit, parts.length) - 1 })]] : [];
    return [...fewer, [parts[0]!, form(parts.slice(1))], ...narrower, ...plainer];
  }

  override runWith(subject: unknown, _values: unknown[], faults: Faults): unknown {
    return this.run(subject, faults);
  }

  override async run(subject: unknown, faults: Faults): Promise<void> {
    const calls = this.#parts.map((part) => ({ random: part.random, run: () => runIfAllowed(part, subject, faults) }));
    const overlap = new Overlap(currentEnvironment()!, calls, this.order);
    await overlap.over;
    for (const { ending } of overlap.calls) {
      if (ending?.how === 'threw') throw ending.error;
      if (ending?.how === 'returned' && faultIn(ending.value, subject)) throw ending.value;
    }
  }
}

function runIfAllowed(step: PlannedStep, subject: unknown, faults: Faults): unknown {
  const run = (isAllowed: unknown): unknown => (isAllowed ? step.run(subject, faults) : RULED_OUT);
  const allowed = step.operation.when ? step.operation.when(subject, ...step.values()) : true;
  return isThenable(allowed) ? allowed.then(run) : run(allowed);
}

/** The same steps, one at a time. */
export function oneAtATime(scenario: Scenario): Scenario {
  return { ...scenario, steps: scenario.steps.flatMap(({ parts }) => parts) };
}
