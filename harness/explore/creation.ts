// Finds the arguments with which a class or factory gives the subject that works best.
import { signatureOf, sourceOf } from '../declarations/from-source.js';
import { BOOLEAN, bodyOf, isVague, type Shape, type Signature, VOID } from '../declarations/shape.js';
import { freeName, typeOnly, wordsOf } from '../draft/code.js';
import type { Draft } from '../draft/draft.js';
import { ArgumentList } from './argument-list.js';
import { type Exploration, NoTarget } from './exploration.js';
import * as names from './names.js';
import { comparator, LISTENER, membersRead, resetProbes, shapeOfSpy, spiesCalled, watchShape } from './probes.js';
import { type Choices, idOf, parametersFor, type Slot, slotsFor, slotsForKeys } from './slots.js';
import { chosen, typeText, Unmakeable } from './traits.js';
import { workOut } from './workout.js';

/** A way to make subjects, with no operations yet. */
export interface Creation {
  draft: Draft;
  type: Shape;
  /** The code of `create` with 1 for each capacity. */
  narrowest: string;
  /** It was given a capacity. */
  isBounded: boolean;
}

interface Attempt {
  search: Search;
  choices: Choices;
  score: number;
}

const ONE: Shape = { kind: 'probe', text: '1' };
const MOST_PARAMETERS = 6;
const MOST_STARTS = 40;
const MOST_PLANS = 6;
// Methods worked out, over all attempts. After that no further plan is begun, if one has given a subject.
const ENOUGH_WORK = 600;
// A function that gets called is worth one method that stops working, but not two.
const POINTS = { site: 15, method: 10, wanted: 1 };

function* products<T>([first, ...rest]: T[][]): Generator<T[]> {
  if (first === undefined) return yield [];
  for (const tail of products(rest)) for (const head of first) yield [head, ...tail];
}

/** The noun at the end of the name of a class, or of a factory such as `createStore`. */
function variableFor(name: string, isClass: boolean): string {
  const [first, ...rest] = wordsOf(name);
  const noun = isClass ? (rest.at(-1) ?? first) : /^(create|make|new)$/.test(first ?? '') && rest.at(-1);
  return noun && freeName(noun, new Set([name, 'key', 'visit', 'value'])) === noun ? noun : 'subject';
}

/** The search among the arguments of one signature. */
class Search {
  /** Why the first attempt gave no subject. */
  failure: string | undefined;
  work = 0;
  readonly #exploration: Exploration;
  readonly #signature: Signature;
  readonly #isTyped: boolean;
  readonly #isClass: boolean;

  constructor(exploration: Exploration, signature: Signature, how: { isTyped: boolean; isClass: boolean }) {
    this.#exploration = exploration;
    this.#signature = signature;
    [this.#isTyped, this.#isClass] = [how.isTyped, how.isClass];
  }

  creation(choices: Choices): Creation {
    const { name, import: imported } = this.#exploration;
    const { parameters, typeArguments, returns } = this.#signature;

    const types = typeArguments.map((shape) => typeText(shape));
    const generic = types.length > 0 && types.every(Boolean) ? typeOnly(`<${types.join(', ')}>`) : '';

    const create = (some: Choices): string => {
      const { text } = new ArgumentList(parametersFor(parameters, some, this.#isTyped), []);
      return `${this.#isClass ? 'new ' : ''}${imported.local}${generic}(${text})`;
    };
    const given = [...choices].filter(([, shape]) => shape !== VOID);
    const counts = given.filter(([slot, { kind }]) => kind === 'number' && !names.isDuration(slot.name));
    const narrowest = create(new Map([...choices, ...counts.map(([slot]): [Slot, Shape] => [slot, ONE])]));
    const draft: Draft = {
      name,
      import: imported,
      subject: variableFor(name, this.#isClass),
      create: create(choices),
      isCreateGuessed:
        !this.#isTyped ||
        parameters.some(({ shape }, at) => isVague(shape) && given.some(([slot]) => slot.position === at)),
      operations: [],
      overlaps: false,
      lateListeners: [],
      skipped: [],
      notes: [],
    };
    return {
      draft,
      type: returns,
      narrowest,
      isBounded: counts.some(([slot]) => names.isCapacity(slot.name)),
    };
  }

  async attempt(choices: Choices): Promise<Attempt | undefined> {
    resetProbes();
    try {
      const { draft, type } = this.creation(choices);
      const workout = await workOut(this.#exploration, draft, type);
      if ('failure' in workout) return void (this.failure ??= workout.failure);
      this.work += workout.working;
      const given = [...choices].filter(([, shape]) => shape !== VOID);
      // What is not wanted has to earn its place.
      const wanted = given.reduce((sum, [slot, shape]) => sum + (slot.wanted === shape ? 1 : -0.1), 0);
      const sites = workout.sitesReached + spiesCalled();
      return {
        search: this,
        choices,
        score: POINTS.site * sites + POINTS.method * workout.working + POINTS.wanted * wanted,
      };
    } catch (error) {
      if (!(error instanceof Unmakeable)) throw error;
      return void (this.failure ??= `it takes ${error.message}`);
    }
  }

  /** The ways to divide the arguments into slots. */
  async plans(): Promise<Slot[][]> {
    const parameters = this.#signature.parameters.slice(0, this.#isTyped ? undefined : MOST_PARAMETERS);
    const ways = parameters.map((parameter, position) => slotsFor(parameter, position, this.#isTyped));
    for (const [position, { shape, name }] of parameters.entries()) {
      if (!isVague(shape)) continue;
      const read = new Set<string>();
      for (const hasMethods of [false, true]) {
        const others = ways.flatMap(([slots], at) => (at === position ? [] : slots!));
        const watched: [Slot, Shape] = [{ position, name, choices: [] }, watchShape(hasMethods)];
        const { failure } = this;
        await this.attempt(new Map([...others.map((slot): [Slot, Shape] => [slot, slot.choices[0]!]), watched]));
        this.failure = failure;
        for (const key of membersRead()) read.add(key);
      }
      if (read.size > 0 || names.isOptions(name))
        ways[position]!.unshift(slotsForKeys(position, [...read], this.#exploration.exported));
    }
    const plans: Slot[][] = [];
    for (const plan of products(ways)) if (plans.push(plan.flat()) >= MOST_PLANS) break;
    return plans;
  }

  /** From the first choices that give a subject, changes one at a time for as long as that helps. */
  async climb(slots: Slot[]): Promise<Attempt | undefined> {
    let best = await this.#start(slots);
    for (let round = 0, before: Attempt | undefined; best && best !== before && round < 2; round++) {
      before = best;
      for (const slot of slots) {
        for (const shape of slot.choices) {
          const isSettled = [shape, ...(round > 0 ? [slot.wanted] : [])].includes(best.choices.get(slot));
          if (isSettled || this.#exploration.isOverdue()) continue;
          const next = await this.attempt(new Map([...best.choices, [slot, shape]]));
          if (next && next.score > best.score) best = next;
        }
      }
    }
    return best;
  }

  async #start(slots: Slot[]): Promise<Attempt | undefined> {
    const first = slots.map((slot): [Slot, Shape] => [slot, slot.choices[0]!]);
    const changes = slots.map((slot) => slot.choices.map((shape): [Slot, Shape] => [slot, shape]));
    const starts = [[], ...changes.flatMap((own) => own.slice(1).map((change) => [change]))];
    if (slots.length > 1) for (const all of products(changes)) if (starts.push(all) >= MOST_STARTS) break;
    for (const start of starts) {
      const attempt = this.#exploration.isOverdue() ? undefined : await this.attempt(new Map([...first, ...start]));
      if (attempt) return attempt;
    }
    return undefined;
  }
}

function searchesFor(exploration: Exploration): Search[] {
  const { exported, type, name } = exploration;
  const { constructs, calls } = bodyOf(chosen(type));
  if (exported.prototype instanceof Error) throw new NoTarget('it is an error class');
  if (!isVague(type) && constructs.length + calls.length === 0)
    throw new NoTarget('its type has no public constructor');
  const mayHaveMethods = ({ returns }: Signature): boolean =>
    /^(object|any|unread|promise)$/.test(chosen(returns).kind);
  if (constructs.length === 0 && calls.length > 0 && !calls.some(mayHaveMethods))
    throw new NoTarget('it gives nothing that has methods');
  const typed = constructs.length > 0 ? constructs : calls.filter(mayHaveMethods);
  const how = { isTyped: true, isClass: constructs.length > 0 };
  if (typed.length > 0) return typed.slice(0, 3).map((signature) => new Search(exploration, signature, how));
  const hasMethods = Object.getOwnPropertyNames(exported.prototype ?? {}).length > 1;
  const isClass =
    sourceOf(exported).startsWith('class') || hasMethods || (/^[A-Z]/.test(name) && 'prototype' in exported);
  return [new Search(exploration, signatureOf(exported), { isTyped: false, isClass })];
}

/** The best way to make a subject. There are two if it takes a comparator, and nothing says what that should return. */
export async function findCreations(exploration: Exploration): Promise<Creation[]> {
  const searches = searchesFor(exploration);
  let best: Attempt | undefined;
  for (const search of searches) {
    for (const plan of await search.plans()) {
      if (best && search.work > ENOUGH_WORK) break;
      const attempt = await search.climb(plan);
      if (attempt && attempt.score > (best?.score ?? -Infinity)) best = attempt;
    }
  }
  if (best === undefined) throw new NoTarget(searches[0]!.failure ?? 'it takes too long to make');
  const { search, choices } = best;
  await search.attempt(choices);
  const spied = [...choices].flatMap(([slot, { kind }]) => (kind === 'probe' ? slot : []));
  const found = spied.map((slot): [Slot, Shape] => [slot, shapeOfSpy(idOf(slot), slot.name) ?? LISTENER]);
  const pairs = found.filter(([, shape]) => bodyOf(shape).calls[0]!.parameters[0]?.name === 'a');
  const variants = [found, ...pairs.map(([slot]): [Slot, Shape][] => [...found, [slot, comparator(BOOLEAN)]])];
  return variants.map((variant) => search.creation(new Map([...choices, ...variant])));
}
