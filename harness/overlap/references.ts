import { NO_FAULT } from '../base/sites.js';
import { job, type Plan, type Task } from '../base/task.js';
import type { Order } from '../environment/overlap.js';
import type { Injection } from '../faults/injector.js';
import { Observation, observationsOf, type RunRecord } from '../judge/evidence.js';
import type { Prefix } from '../run/run-request.js';
import { OverlappingSteps } from '../scenario/overlapping-steps.js';
import { record } from '../trial/record.js';
import { Session, TrialStep } from '../trial/trial-step.js';
import { Orders } from './orders.js';

const MOST_SERIAL = 24;
const MOST_OVERLAPPING = 24;

/** A run with no fault of some of the calls. `calls` are their places among all, in the order in which they start. */
export interface Reference {
  readonly calls: readonly number[];
  readonly run: RunRecord;
}

function* permutations(items: readonly number[]): Generator<number[]> {
  if (items.length < 2) yield [...items];
  else
    for (const [index, first] of items.entries())
      for (const rest of permutations(items.toSpliced(index, 1))) yield [first, ...rest];
}

export function hasFlaw(run: RunRecord): boolean {
  return observationsOf(run).some(({ flaw, sideFlaws }) => flaw !== undefined || sideFlaws.length > 0);
}

/** The runs with no fault that some overlapping calls are compared with. All their orders and trials share them. */
export class References {
  readonly session: Session;
  readonly prefix: Prefix;
  readonly futures: TrialStep['futures'];
  readonly #group: OverlappingSteps;
  readonly #isClockStill: boolean;
  #still: References | undefined;
  readonly #runs = new Map<string, RunRecord>();

  constructor(
    session: Session,
    prefix: Prefix,
    group: OverlappingSteps,
    futures: TrialStep['futures'],
    isClockStill = false,
  ) {
    this.#isClockStill = isClockStill;
    this.session = session;
    this.prefix = prefix;
    this.futures = futures;
    this.#group = group;
  }

  stepOf(calls: readonly number[], order: Order): OverlappingSteps | undefined {
    return calls.length > 0
      ? new OverlappingSteps(
          calls.map((index) => this.#group.parts[index]!),
          order,
        )
      : undefined;
  }

  /** The same calls, for runs in which they all read one time. */
  get withStillClock(): References {
    return (this.#still ??= new References(this.session, this.prefix, this.#group, this.futures, true));
  }

  /** `total` is how long they take at least. */
  *run(calls: readonly number[], order: Order, total = 0, injection?: Injection): Task<RunRecord> {
    const key = JSON.stringify([calls, order, total, injection]);
    const known = this.#runs.get(key);
    if (known) return known;
    const { session, prefix } = this;
    const step = this.stepOf(calls, order);
    const risk = session.hangs.riskAt(this.#group.parts.at(-1)!.operation.name, NO_FAULT);
    const request = {
      prefix,
      step,
      risk,
      injection,
      isClockStill: this.#isClockStill,
      alignment: total > 0 ? { before: 0, total } : undefined,
    };
    const now = yield* record(session, { ...request, later: [] });
    const futures: Observation[] = [];
    for (const later of now.flaw || now.poisoned ? [] : this.futures)
      futures.push(yield* record(session, { ...request, later }));
    return this.#runs.set(key, { now, futures }).get(key)!;
  }

  /**
   * Offers `accepts` runs of these calls one at a time, until it takes one. If time passed in the run that they are for,
   * each also starts when it did there, or ends when it did.
   */
  *findSerial(
    calls: readonly number[],
    { overlap, took }: Observation,
    accepts: (reference: Reference) => boolean,
  ): Plan<boolean> {
    const times = overlap!.calls;
    const ends = overlap!.events.flatMap(({ call, text }) =>
      text === undefined && calls.includes(call!) ? call! : [],
    );
    const orders = ends.length === calls.length ? [ends] : [];
    for (const order of permutations(calls)) if (orders.push(order) > MOST_SERIAL) break;
    for (const order of orders) {
      const plain = yield* this.#offer(order, ONE_AT_A_TIME, took, accepts);
      if (plain === true) return true;
      if (took === 0 || !plain?.now.overlap) continue;
      const lengths = plain.now.overlap.calls.map(({ startedAt, settledAt }) => settledAt - startedAt);
      for (const startTimes of [
        order.map((call) => times[call]!.startedAt),
        order.map((call, index) => times[call]!.settledAt - lengths[index]!),
      ])
        if ((yield* this.#offer(order, { ...ONE_AT_A_TIME, startTimes }, took, accepts)) === true) return true;
    }
    return false;
  }

  /** The same for runs in which they overlap. */
  *findOverlapping(
    calls: readonly number[],
    { overlap, took }: Observation,
    accepts: (reference: Reference) => boolean,
  ): Plan<boolean> {
    const orders = new Orders(0);
    const startTimes = took > 0 ? calls.map((call) => overlap!.calls[call]!.startedAt) : undefined;
    for (
      let choices = orders.next();
      choices && calls.length > 1 && orders.tried <= MOST_OVERLAPPING;
      choices = orders.next()
    ) {
      const run = yield* this.#offer(calls, { limit: this.#group.order.limit, choices, startTimes }, took, accepts);
      if (run === true) return true;
      orders.addRun(choices, run?.now.overlap?.widths ?? []);
    }
    return false;
  }

  /** Gives the run if it was not taken, and nothing if it is itself unsound. */
  *#offer(
    calls: readonly number[],
    order: Order,
    total: number,
    accepts: (reference: Reference) => boolean,
  ): Plan<true | RunRecord | undefined> {
    const run = yield* job(() => this.run(calls, order, total));
    if (hasFlaw(run) || run.now.poisoned) return undefined;
    return accepts({ calls, run }) || run;
  }
}

export const ONE_AT_A_TIME: Order = { limit: 1, choices: [] };
