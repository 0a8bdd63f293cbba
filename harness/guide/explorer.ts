import { Random } from '../base/random.js';
import type { Operation } from '../describe/description.js';
import type { Prefix } from '../run/run-request.js';
import { MOST_LATER } from '../scenario/scenario.js';
import { StepMaker } from '../scenario/step-maker.js';
import type { PlannedStep, Scenario } from '../scenario/step.js';
import type { CleanStep } from '../trial/clean-run.js';
import { callOf, type News, Novelty } from './novelty.js';

/** Steps that led to something new. */
interface Lead {
  readonly prefix: Prefix;
  /** The calls that are still to be made from there. */
  readonly untried: Operation[];
  readonly tried: Set<string>;
  tries: number;
  /** Whether other steps that led to something new begin with these. */
  isExtended: boolean;
}

/** Steps to run after a prefix that has run clean before. */
export interface Trip {
  readonly start: Prefix;
  readonly scenario: Scenario;
  /** Whether its first step is one of those that every lead gets. */
  readonly isFirstCall: boolean;
  readonly lead?: Lead;
}

const MOST_LEADS = 3000;
const REDRAWS = 4;
const RIVALS = 4;
const ARGUMENT_TRIES = 16;
// A minor lead waits until other leads have had this many tries.
const MINOR_HANDICAP = 10;

/** Keeps the scenarios that reached something new, and extends and changes those, as AFL does with its inputs. */
export class Explorer {
  readonly #operations: readonly Operation[];
  /** What is tried from each lead: every operation, and several times if it takes arguments. */
  readonly #calls: readonly Operation[];
  readonly #longest: number;
  readonly #random: Random;
  readonly #novelty = new Novelty();
  readonly #leads: Lead[] = [];
  /** Those that are not minor, which would otherwise be lost among the rest. */
  readonly #major: Lead[] = [];
  /** The new leads that still have untried operations, the shortest last: a counter would lead ever deeper. */
  readonly #fresh: Lead[] = [];
  readonly #later: PlannedStep[];

  constructor(operations: readonly Operation[], seed: number, longest: number) {
    this.#operations = operations;
    const times = Math.ceil(ARGUMENT_TRIES / Math.sqrt(operations.length));
    this.#calls = operations.flatMap((each) => Array<Operation>(each.arbitraries.length > 0 ? times : 1).fill(each));
    this.#longest = longest;
    this.#random = new Random(seed);
    this.#later = this.#randomSteps(new StepMaker(this.#random), 4 * MOST_LATER);
    this.#keep({ random: this.#random.next(), steps: [], length: 0 }, 'new');
  }

  /** The scenarios that no other goes on from. They lead through all that is new. */
  get kept(): Scenario[] {
    return this.#leads
      .filter(({ prefix, isExtended }) => !isExtended && prefix.length > 0)
      .map(({ prefix: { random, steps, length } }) => ({ random, steps: steps.slice(0, length), later: [] }));
  }

  /** For a scenario from elsewhere. */
  tripThrough({ random, steps }: Scenario): Trip {
    return this.#trip({ random, steps: [], length: 0 }, steps, false);
  }

  next(): Trip {
    const random = this.#random;
    while (this.#fresh.at(-1)?.untried.length === 0) this.#fresh.pop();
    const lead = (random.chance(0.7) && this.#fresh.at(-1)) || this.#leastTried();
    const { prefix, untried } = lead;
    const earlier = prefix.steps.slice(0, prefix.length);
    const maker = new StepMaker(random, earlier);
    lead.tries++;
    if (untried.length > 0) {
      const operation = untried.splice(random.below(untried.length), 1)[0]!;
      let step = random.chance(0.3) ? maker.next(operation) : maker.spread(operation);
      // So that an argument with few values gets each of them.
      for (let left = REDRAWS; left > 0 && lead.tried.has(callOf(step)); left--) step = maker.spread(operation);
      if (untried.length > 0) lead.tried.add(callOf(step));
      else lead.tried.clear();
      return { ...this.#trip(prefix, [step], true), lead };
    }
    const style = earlier.length === 0 ? 0 : random.weighted([5, 2, 3]);
    if (style === 0) return { ...this.#trip(prefix, this.#randomSteps(maker, 1 + random.below(4)), false), lead };
    if (style === 1) {
      // More of the same reaches a threshold in few tries.
      const { operation } = earlier.at(-1)!;
      const more = Array.from({ length: 1 + random.below(earlier.length + 4) }, () => maker.spread(operation));
      return { ...this.#trip(prefix, more, false), lead };
    }
    // One step is put in, replaced or taken out.
    const place = random.below(earlier.length);
    const changed = [...this.#randomSteps(maker, random.below(2)), ...earlier.slice(place + random.below(2))];
    return this.#trip({ ...prefix, length: place }, changed, false);
  }

  /** Learns from a clean run of a trip. Gives those of its steps that are worth failing. */
  add({ isFirstCall, lead }: Trip, steps: readonly CleanStep[]): CleanStep[] {
    let parent = lead;
    return steps.filter((clean, index) => {
      const news = this.#novelty.add(clean);
      if (news && clean.ended === 'returned' && this.#leads.length < MOST_LEADS) {
        if (parent) parent.isExtended = true;
        parent = this.#keep({ ...clean.prefix, length: clean.prefix.length + 1 }, news);
      }
      return news !== undefined || (index === 0 && (isFirstCall || (lead !== undefined && clean.step.args.length > 0)));
    });
  }

  #trip(start: Prefix, steps: readonly PlannedStep[], isFirstCall: boolean): Trip {
    const from = this.#random.below(this.#later.length - MOST_LATER);
    const later = this.#later.slice(from, from + MOST_LATER);
    const scenario = { random: start.random, steps: steps.slice(0, Math.max(0, this.#longest - start.length)), later };
    return { start, scenario, isFirstCall };
  }

  #keep(prefix: Prefix, news: NonNullable<News>): Lead {
    const untried = prefix.length < this.#longest ? [...this.#calls] : [];
    const lead = {
      prefix,
      untried,
      tried: new Set<string>(),
      tries: news === 'new' ? 0 : MINOR_HANDICAP,
      isExtended: false,
    };
    this.#leads.push(lead);
    if (news === 'minor') return lead;
    this.#major.push(lead);
    this.#fresh.splice(this.#fresh.findLastIndex((other) => other.prefix.length >= prefix.length) + 1, 0, lead);
    return lead;
  }

  /** Of a few leads, the one that has cost least so far. */
  #leastTried(): Lead {
    const cost = ({ tries, prefix }: Lead): number => (tries + 1) * Math.sqrt(prefix.length + 4);
    const leads = this.#random.chance(0.5) ? this.#major : this.#leads;
    const rivals = Array.from({ length: RIVALS }, () => this.#random.pick(leads));
    return rivals.reduce((best, rival) => (cost(rival) < cost(best) ? rival : best));
  }

  #randomSteps(maker: StepMaker, count: number): PlannedStep[] {
    const weights = this.#operations.map(({ weight }) => weight);
    return Array.from({ length: count }, () => maker.next(this.#operations[this.#random.weighted(weights)]!));
  }
}
