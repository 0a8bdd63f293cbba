import { CheckError } from '../../harness/base/check-error.js';
import { mustBe, mustBeFunction, mustHaveOnly, quote } from '../../harness/base/mistakes.js';
import { DESCRIPTION } from '../../harness/describe/description.js';
import { Target, target } from '../../harness/describe/target.js';
import type { Faults } from '../../harness/environment/faults.js';
import { harnessOwn } from '../../harness/state/stand-ins.js';
import type { Closable, Monitor } from './monitor.js';

export type Factory<Kit, Adapter> = (kit: Kit) => Adapter | PromiseLike<Adapter>;

/** What sets one async maker apart from the others. */
export interface AsyncMaker {
  name: string;
  /** The functions that a factory must return, and those that it may, beside `close`. */
  required: readonly string[];
  optional?: readonly string[];
  /** What a factory might return, for the error that asks for it. */
  example: string;
  /** Its options, each with what tells the mistakes in a given value. */
  settings: Record<string, (value: unknown, what: string) => string[]>;
}

export const mustBeBoolean = (value: unknown, what: string): string[] =>
  mustBe(typeof value === 'boolean', what, 'true or false', value);

/** Builds a target whose subject is what a factory returns, with a monitor beside each. */
export class Monitored<Adapter extends Closable, Watcher extends Monitor<Adapter>, Options> {
  readonly options: Partial<Options>;
  readonly #maker: AsyncMaker;
  readonly #factory: Factory<never, Adapter>;
  readonly #mistakes: string[];
  readonly #monitors = harnessOwn(new WeakMap<Adapter, Watcher>());

  constructor(maker: AsyncMaker, factory: Factory<never, Adapter>, options: Options) {
    const given: Record<string, unknown> = { ...Object(options) };
    this.#maker = maker;
    this.#factory = factory;
    this.#mistakes = [
      ...mustBeFunction(`The second argument of ${maker.name}()`, factory),
      ...mustHaveOnly(`${maker.name}()`, Object.keys(maker.settings), options),
      ...Object.entries(maker.settings).flatMap(([name, check]) =>
        given[name] === undefined ? [] : check(given[name], `The option "${name}"`),
      ),
    ];
    this.options = this.#mistakes.length === 0 ? options : {};
  }

  of(adapter: Adapter): Watcher {
    return this.#monitors.get(adapter)!;
  }

  /** Gives the monitor its subject. */
  async build(monitor: Watcher): Promise<Watcher> {
    monitor.adapter = await this.#factory(monitor.kit as never);
    this.#refuseIfWrong(monitor.adapter);
    return monitor;
  }

  /** A target with no operations yet. Each probe tries a subject of its own, as an invariant. */
  target(
    name: string,
    monitorFor: (faults: Faults) => Watcher,
    probes: Record<string, (monitor: Watcher) => Promise<void>>,
  ): Target<Adapter> {
    const create = async (faults: Faults): Promise<Adapter> => {
      const monitor = await this.build(monitorFor(faults));
      this.#monitors.set(monitor.adapter, monitor);
      return monitor.adapter;
    };
    const description = target(name, create)
      .guarantee('basic')
      .observe((adapter) => this.of(adapter).state())
      .teardown((adapter) => this.of(adapter).close())[DESCRIPTION];
    const mistakes = [...description.mistakes, ...this.#mistakes];
    let made = new Target<Adapter>({ ...description, observerOnlyReads: true, mistakes });
    for (const [rule, probe] of Object.entries(probes)) {
      made = made.invariant(rule, async (adapter) => {
        await probe(this.of(adapter));
        this.of(adapter).throwIfBroken();
        return true;
      });
    }
    return made;
  }

  #refuseIfWrong(adapter: unknown): void {
    const { name, required, optional = [], example } = this.#maker;
    const members: Record<string, unknown> = Object(adapter);
    const mistakes =
      members === adapter
        ? [...required, ...[...optional, 'close'].filter((key) => members[key] !== undefined)].flatMap((key) =>
            mustBeFunction(`"${key}" in what the factory of ${name}() returns`, members[key]),
          )
        : [`The factory of ${name}() returns ${quote(adapter)}.`];
    if (mistakes.length > 0)
      throw new CheckError('usage', [...mistakes, `Return an object such as ${example}.`].join('\n'));
  }
}

/** For an operation that needs a function which a factory may leave out. */
export function withOptional<Subject>(name: string, made: Target<Subject>): Target<Subject> {
  const description = made[DESCRIPTION];
  const operations = description.operations.map((each) => (each.name === name ? { ...each, isOptional: true } : each));
  return new Target({ ...description, operations });
}
