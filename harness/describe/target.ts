import { mustBe, mustBeFunction, mustBeName, mustHaveOnly } from '../base/mistakes.js';
import { type Defaults, defaultsMistakes } from '../base/options.js';
import type { GapCode, Guarantee, ViolationKind } from '../base/result.js';
import type { Faults } from '../environment/faults.js';
import { type AnyTarget, type CleanCall, type Description, DESCRIPTION, type Operation } from './description.js';
import { mustBeGuarantee, mustBeTolerable, operationMistakes } from './description-mistakes.js';

const MOST_OVERLAP = 64;

type MaybePromise<T> = T | PromiseLike<T>;

/** By its shape, since fast-check declares its class once for ES modules and once for CommonJS. */
interface Arbitrary<Value> {
  generate(...args: never[]): { readonly value: Value };
  shrink(...args: never[]): unknown;
}

type ValuesOf<Arbitraries extends readonly Arbitrary<unknown>[]> = {
  -readonly [Index in keyof Arbitraries]: Arbitraries[Index] extends Arbitrary<infer Value> ? Value : never;
};

export interface OperationOptions<Subject, Values extends unknown[], Returned = unknown, Model = undefined> {
  /** The claim for this operation, in place of the target's. */
  guarantee?: Guarantee;
  /** The step is left out when this is false. It must not change the subject. */
  when?: (subject: Subject, ...values: Values) => MaybePromise<boolean>;
  /** How often it is chosen, relative to the others. Default 1. */
  weight?: number;
  /** Another claim for faults at particular sites. */
  unless?: Readonly<Record<string, Guarantee>>;
  /** It may be used while the subject is poisoned. */
  whilePoisoned?: boolean;
  /** Its arguments count as state: a call that fails must leave them as they were. */
  keepsArguments?: boolean;
  /** Checks each clean call against a model. Fails by returning `false` or by throwing. */
  postcondition?: (call: CleanCall<Model, Values, Returned>) => MaybePromise<boolean | void>;
}

/** The description of something to check. Every call returns a new target and leaves this one as it is. */
export class Target<Subject, Model = undefined> implements AnyTarget {
  readonly name: string;
  readonly [DESCRIPTION]: Description;

  constructor(description: Description) {
    this.name = description.name;
    this[DESCRIPTION] = description;
  }

  /** One thing that can be done. `run` gets the subject, a value from each arbitrary, and then `faults`. */
  operation<const Arbitraries extends readonly Arbitrary<unknown>[], Returned>(
    name: string,
    arbitraries: Arbitraries,
    run: (subject: Subject, ...rest: [...ValuesOf<Arbitraries>, Faults]) => Returned,
    options: OperationOptions<Subject, ValuesOf<Arbitraries>, Awaited<Returned>, Model> = {},
  ): Target<Subject, Model> {
    const mistakes = operationMistakes(name, arbitraries, run, options);
    if (mistakes.length > 0) return this.#with({}, mistakes);
    const {
      guarantee,
      when,
      weight = 1,
      unless = {},
      whilePoisoned = false,
      keepsArguments = false,
      postcondition,
    } = options;
    const operation = {
      name,
      arbitraries: [...arbitraries],
      run,
      guarantee,
      when,
      weight,
      unless: new Map(Object.entries(unless)),
      whilePoisoned,
      keepsArguments,
      postcondition,
    } as unknown as Operation;
    return this.#with({ operations: [...this[DESCRIPTION].operations, operation] }, []);
  }

  /** What counts as the state, in place of the subject's whole object graph. It may consume the subject. */
  observe(read: (subject: Subject) => unknown): Target<Subject, Model> {
    return this.#with(
      { observe: erase(read), observerOnlyReads: false },
      mustBeFunction('The argument of .observe()', read),
    );
  }

  /** Leaves fields out of the default view: `'cache'`, `'stats.hits'`, `'#version'`, `'rows.*.seen'`, `'**.id'`. */
  ignore(...paths: string[]): Target<Subject, Model> {
    const mistakes = paths.flatMap((path) => mustBeName('A path given to .ignore()', path));
    return this.#with({ ignored: [...this[DESCRIPTION].ignored, ...paths] }, mistakes);
  }

  /** Adds variables that only closures hold to the default view, by name. `'WeakMap'` adds the entries of weak collections. */
  reveal(...names: string[]): Target<Subject, Model> {
    const mistakes = names.flatMap((name) => mustBeName('A name given to .reveal()', name));
    return this.#with({ revealed: [...this[DESCRIPTION].revealed, ...names] }, mistakes);
  }

  /** Fails by returning `false` or by throwing. It may consume the subject. */
  invariant(name: string, holds: (subject: Subject) => unknown): Target<Subject, Model> {
    const mistakes = [
      ...mustBeName('The name of an invariant', name),
      ...mustBeFunction(`The second argument of invariant "${String(name)}"`, holds),
    ];
    return this.#with({ invariants: [...this[DESCRIPTION].invariants, { name, holds: erase(holds) }] }, mistakes);
  }

  /** The contents as a multiset, of which no fault may drop, invent or duplicate one. It may consume the subject. */
  elements(read: (subject: Subject) => MaybePromise<Iterable<unknown>>): Target<Subject, Model> {
    return this.#with({ elements: erase(read) }, mustBeFunction('The argument of .elements()', read));
  }

  /** The simple value that postconditions get as `before` and `after`. It may consume the subject. */
  model<Read>(read: (subject: Subject) => Read): Target<Subject, Awaited<Read>> {
    return this.#with({ model: erase(read) }, mustBeFunction('The argument of .model()', read));
  }

  /** How the subject shows, and leaves, its poisoned state. */
  poison(poison: {
    isPoisoned: (subject: Subject) => MaybePromise<boolean>;
    recover?: (subject: Subject) => unknown;
  }): Target<Subject, Model> {
    const mistakes = [
      ...mustHaveOnly('.poison()', ['isPoisoned', 'recover'], poison),
      ...mustBeFunction('"isPoisoned" of .poison()', poison?.isPoisoned),
      ...(poison?.recover === undefined ? [] : mustBeFunction('"recover" of .poison()', poison.recover)),
    ];
    return this.#with({ poison: { ...poison } as Description['poison'] }, mistakes);
  }

  /**
   * How a program opens its directory again after a crash. Turns on the schedules `kill` and `power-cut`.
   * With `durable`, a step whose call has returned must survive both.
   */
  restart(
    open: (directory: string, faults: Faults) => MaybePromise<Subject>,
    options: { durable?: boolean } = {},
  ): Target<Subject, Model> {
    const isDurable = options?.durable ?? false;
    const mistakes = [
      ...mustBeFunction('The first argument of .restart()', open),
      ...mustHaveOnly('.restart()', ['durable'], options),
      ...mustBe(typeof isDurable === 'boolean', '"durable" of .restart()', 'true or false', isDurable),
    ];
    return this.#with({ restart: { open, isDurable } }, mistakes);
  }

  /** Runs for every subject that was built. Several run in the order given. */
  teardown(close: (subject: Subject) => unknown): Target<Subject, Model> {
    const teardowns = [...this[DESCRIPTION].teardowns, erase(close)];
    return this.#with({ teardowns }, mustBeFunction('The argument of .teardown()', close));
  }

  /** The claim for operations that have none of their own. Default `strong`. */
  guarantee(level: Guarantee): Target<Subject, Model> {
    return this.#with({ guarantee: level }, mustBeGuarantee('The argument of .guarantee()', level));
  }

  /** Lets up to this many steps be in flight at once, in seeded orders of events. */
  overlap(calls: number): Target<Subject, Model> {
    const isCount = Number.isInteger(calls) && calls >= 1 && calls <= MOST_OVERLAP;
    return this.#with(
      { overlap: calls },
      mustBe(isCount, 'The argument of .overlap()', `a number of calls from 1 to ${MOST_OVERLAP}, such as 2`, calls),
    );
  }

  /** Accepts a kind of violation, a gap, or the `wait` of a cool-down: at these sites, or else at all. */
  tolerate(what: ViolationKind | GapCode | 'wait', ...sites: string[]): Target<Subject, Model> {
    const mistakes = [
      ...mustBeTolerable(what),
      ...sites.flatMap((site) => mustBeName('A site given to .tolerate()', site)),
    ];
    return this.#with({ tolerated: [...this[DESCRIPTION].tolerated, { what, sites }] }, mistakes);
  }

  /** Says that these automatic sites, or else all, can fail: what breaks there is a violation, and not `unconfirmed`. */
  canFail(...sites: string[]): Target<Subject, Model> {
    const mistakes = sites.flatMap((site) => mustBeName('A site given to .canFail()', site));
    return this.#with({ failing: [...this[DESCRIPTION].failing, sites] }, mistakes);
  }

  /** The size and the limits of a check of this target, where its options or flags give none. */
  defaults(defaults: Defaults): Target<Subject, Model> {
    const mistakes = defaultsMistakes(defaults);
    return this.#with(
      mistakes.length > 0 ? {} : { defaults: { ...this[DESCRIPTION].defaults, ...defaults } },
      mistakes,
    );
  }

  #with<NewModel>(changes: Partial<Description>, mistakes: string[]): Target<Subject, NewModel> {
    const description = this[DESCRIPTION];
    return new Target({ ...description, ...changes, mistakes: [...description.mistakes, ...mistakes] });
  }
}

function erase<Subject>(read: (subject: Subject) => unknown): (subject: unknown) => unknown {
  return read as (subject: unknown) => unknown;
}

/** Starts a target. `create` builds a fresh subject each time it is called; no fault fires inside it. */
export function target<Created>(name: string, create: (faults: Faults) => Created): Target<Awaited<Created>> {
  return new Target({
    name: String(name),
    create,
    operations: [],
    ignored: [],
    revealed: [],
    invariants: [],
    teardowns: [],
    guarantee: 'strong',
    overlap: 1,
    defaults: {},
    tolerated: [],
    failing: [],
    mistakes: [
      ...mustBeName('The name of a target', name),
      ...mustBeFunction('The second argument of target()', create),
    ],
  });
}
