import { Random } from '../base/random.js';
import type { Operation } from '../describe/description.js';
import type { PlannedStep, Scenario } from './step.js';
import { StepMaker } from './step-maker.js';

/** The most steps that follow a fault. */
export const MOST_LATER = 12;

// What a scenario multiplies each operation's weight by. Some states are reached only while an operation stays away.
const SWARM_FACTORS = [0, 0.2, 1, 1, 5];

const GROWING_FACTOR = 20;

function sortKey(value: unknown, depth = 0): number | bigint | string {
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'string') return value;
  if (value instanceof Date) return value.getTime();
  return typeof value === 'object' && value !== null && depth < 4 ? sortKey(Object.values(value)[0], depth + 1) : 0;
}

function ascending(steps: PlannedStep[]): PlannedStep[] {
  const keyed = steps.map((step) => ({ step, key: sortKey(step.args[0]?.value) }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0)).map(({ step }) => step);
}

/** The phases that scenarios are made of. Each method gives about `length` steps. */
class Phases {
  readonly #operations: readonly Operation[];
  readonly #weights: number[];
  readonly #random: Random;
  readonly #maker: StepMaker;

  constructor(operations: readonly Operation[], random: Random) {
    this.#operations = operations;
    this.#weights = operations.map(({ weight }) => weight);
    this.#random = random;
    this.#maker = new StepMaker(random);
  }

  mixed(length: number, weights = this.#weights): PlannedStep[] {
    return repeat(length, () => this.#maker.next(this.#operations[this.#random.weighted(weights)]!));
  }

  swarm(length: number): PlannedStep[] {
    const weights = this.#weights.map((weight) => weight * this.#random.pick(SWARM_FACTORS));
    return this.mixed(length, weights.some((weight) => weight > 0) ? weights : this.#weights);
  }

  /** One operation, with ascending, descending, scattered or equal arguments. */
  run(length: number, operation = this.#operations[this.#random.weighted(this.#weights)]!): PlannedStep[] {
    const order = this.#random.weighted([3, 3, 2, 1]);
    if (order === 3) {
      const first = this.#maker.next(operation);
      return repeat(length, () => this.#maker.like(operation, first));
    }
    const steps = repeat(length, () => this.#maker.spread(operation));
    return order === 0 ? ascending(steps) : order === 1 ? ascending(steps).reverse() : steps;
  }

  runs(length: number): PlannedStep[] {
    let steps: PlannedStep[] = [];
    while (steps.length < length) {
      const part = 1 + this.#random.below(Math.ceil(length * 0.6));
      steps = steps.concat(this.#random.chance(0.7) ? this.run(part) : this.swarm(Math.ceil(part / 2)));
    }
    return steps;
  }

  /** A long run of one operation, then another on the same arguments. */
  fillThenDrain(length: number, growing?: ReadonlySet<Operation>): PlannedStep[] {
    const random = this.#random;
    // Where nothing more is known, filling takes arguments.
    const fillers = this.#operations.map(
      (operation) =>
        operation.weight * (growing?.has(operation) ? GROWING_FACTOR : operation.arbitraries.length || 0.1),
    );
    const filler = this.#operations[random.weighted(fillers)]!;
    const filling = this.run(Math.ceil(length * (0.5 + 0.45 * random.fraction())), filler);
    const others = this.#operations.filter((operation) => operation !== filler);
    const drainer = others.length > 0 ? random.pick(others) : filler;
    const pickers = [(index: number) => index, (index: number) => -1 - index, () => random.below(filling.length)];
    const pick = random.pick(pickers);
    const draining = repeat(length - filling.length, (index) => this.#maker.like(drainer, filling.at(pick(index))!));
    return filling.concat(draining);
  }

  /** Every operation in turn. */
  each(): PlannedStep[] {
    return this.#operations.map((operation) => this.#maker.next(operation));
  }
}

function repeat<T>(count: number, make: (index: number) => T): T[] {
  const made: T[] = [];
  for (let index = 0; index < count; index++) made.push(make(index));
  return made;
}

const SHAPES = ['mixed', 'swarm', 'runs', 'fillThenDrain'] as const;
const SHAPE_WEIGHTS = [7, 5, 3, 5];
// What is left to find in a long scenario mostly takes a large subject.
const LONG_SHAPE_WEIGHTS = [2, 2, 2, 14];

/** Scenarios beyond this length are told which operations are `growing`. */
export const LONG = 200;

export function randomScenario(
  operations: readonly Operation[],
  seed: number,
  length: number,
  growing?: ReadonlySet<Operation>,
): Scenario {
  const random = new Random(seed);
  const phases = new Phases(operations, random);
  const shape = SHAPES[random.weighted(growing ? LONG_SHAPE_WEIGHTS : SHAPE_WEIGHTS)]!;
  const steps = (shape === 'fillThenDrain' ? phases.fillThenDrain(length, growing) : phases[shape](length)).slice(
    0,
    length,
  );
  return { random: random.next(), steps, later: phases.mixed(MOST_LATER) };
}

/** Whether each operation comes after each other one in some of these. */
export function mixesAll(operations: readonly Operation[], scenarios: readonly Scenario[]): boolean {
  const lists = scenarios.map(({ steps }) => steps.map(({ operation }) => operation));
  const follows = (first: Operation, second: Operation): boolean =>
    lists.some((list) => list.includes(first) && list.indexOf(first) <= list.lastIndexOf(second));
  return operations.every((first) => operations.every((second) => follows(first, second)));
}

/** The operations in turn. */
export function scenarioInTurn(operations: readonly Operation[], seed: number, length: number): Scenario {
  const { random, steps } = tour(operations, seed, Math.ceil((length + MOST_LATER) / operations.length));
  return { random, steps: steps.slice(0, length), later: steps.slice(length, length + MOST_LATER) };
}

/** One operation again and again, with scattered arguments. */
export function runOf(operation: Operation, length: number): Scenario {
  const maker = new StepMaker(new Random(0));
  return { random: 0, steps: repeat(length, () => maker.spread(operation)), later: [] };
}

/** A scenario that goes through all the operations, `rounds` times. */
export function tour(operations: readonly Operation[], seed: number, rounds: number): Scenario {
  const random = new Random(seed);
  const phases = new Phases(operations, random);
  return { random: random.next(), steps: repeat(rounds, () => phases.each()).flat(), later: [] };
}
