import { mixSeeds } from '../base/random.js';
import type { PlannedStep } from '../scenario/step.js';
import { isShape, type Shape, type Snapshot } from '../state/snapshot.js';
import type { CleanStep } from '../trial/clean-run.js';

/** `minor`: a count has gone on, or the fields have had their values before, but not together. */
export type News = 'new' | 'minor' | undefined;

// A field with more values than this is an id or a counter. Only its order of magnitude counts from then on.
const FEW = 32;
// One call that has given a field more new values than this merely counts, or draws ids.
const NEW_BY_ONE_CALL = 2;
const DEEPEST = 6;
const MOST_VALUES = 200;
const MOST_COMBINATIONS = 1000;
const EXACT_COUNTS = 4;

const magnitude = (value: number): number =>
  value <= EXACT_COUNTS ? value : EXACT_COUNTS + Math.floor(Math.log2(value));

/** The operation and the sites that it passed, in order, with runs of one site counted roughly. */
export function pathOf({ step, points, ended }: CleanStep): string {
  let [path, run] = [`${step.operation.name} ${ended}`, 0];
  for (const [index, { site }] of points.slice(0, MOST_VALUES).entries()) {
    run++;
    if (points[index + 1]?.site !== site) [path, run] = [`${path} ${site} ${magnitude(run)}`, 0];
  }
  return `${path} ${magnitude(points.length)}`;
}

/** The operation and those of its arguments that are no objects. */
export function callOf({ operation, args }: PlannedStep): string {
  return [operation.name, ...args.map(({ value }) => (Object(value) === value ? '' : String(value)))].join();
}

/** One place in the state, for all elements of a collection at once, and the values that it has had. */
class Field {
  readonly #values = new Map<unknown, number>();
  readonly #magnitudes = new Set<unknown>();
  readonly #newValuesBy = new Map<string, number>();
  readonly #children = new Map<string, Field>();
  #mostByOneCall = 0;

  get isFew(): boolean {
    return this.#values.size < FEW;
  }

  /** Whether its value says where the subject is, and not merely how long it has run. */
  get isState(): boolean {
    return this.isFew && this.#mostByOneCall <= 2 * NEW_BY_ONE_CALL;
  }

  /** An object that serves as a dictionary has endless keys, which then count as one. */
  child(key: string): Field {
    const name = this.#children.has(key) || this.#children.size < FEW ? key : '';
    return this.#children.get(name) ?? this.#children.set(name, new Field()).get(name)!;
  }

  add(value: unknown, call: string): News {
    if (this.#values.has(value)) return undefined;
    const rough = typeof value === 'number' ? magnitude(Math.ceil(Math.abs(value))) : typeof value;
    const isOtherSize = this.#magnitudes.size < this.#magnitudes.add(rough).size;
    if (!this.isFew) return isOtherSize ? 'new' : undefined;
    this.#values.set(value, this.#values.size);
    const count = (this.#newValuesBy.get(call) ?? 0) + 1;
    this.#newValuesBy.set(call, count);
    this.#mostByOneCall = Math.max(this.#mostByOneCall, count);
    return count > NEW_BY_ONE_CALL ? 'minor' : 'new';
  }

  numberOf(value: unknown): number {
    return this.#values.get(value)!;
  }
}

/** Remembers what clean steps have done, and tells what is new. */
export class Novelty {
  readonly #paths = new Set<string>();
  readonly #root = new Field();
  readonly #combinations = new Set<number>();

  add(clean: CleanStep): News {
    const known = this.#paths.size;
    for (const path of [pathOf(clean), ...(clean.branches ?? [])]) this.#paths.add(path);
    const news = new Set<News>([this.#paths.size > known ? 'new' : undefined]);
    const call = callOf(clean.step);
    let combination = 0;
    const note = (field: Field, value: unknown, isElement: boolean): void => {
      news.add(field.add(value, call));
      if (!isElement && field.isState) combination = mixSeeds(combination, field.numberOf(value));
    };
    const queue: [Snapshot, Field, number, boolean][] = [[clean.state, this.#root, 0, false]];
    const met = new Set<Shape>();
    for (const [value, field, depth, isElement] of queue) {
      // Elements are mostly the arguments over again, so only a flag among them counts by its value.
      if (!isShape(value)) note(field, isElement && typeof value === 'number' ? 'a number' : value, isElement);
      else if (met.size < met.add(value).size && depth < DEEPEST) {
        const { label, items, keys, fields } = value;
        note(field, label, isElement);
        note(field.child('(size)'), items.length + keys.length, isElement);
        const room = MOST_VALUES - queue.length;
        for (const [index, key] of keys.slice(0, Math.max(0, room)).entries())
          queue.push([fields[index], field.child(key), depth + 1, isElement]);
        for (const item of room > 0 ? items.slice(-EXACT_COUNTS) : [])
          queue.push([item, field.child('[*]'), depth + 1, true]);
      }
    }
    const seen = this.#combinations;
    const isCombination = seen.size < MOST_COMBINATIONS && seen.size < seen.add(combination).size;
    return news.has('new') ? 'new' : isCombination || news.has('minor') ? 'minor' : undefined;
  }
}
