import { job, type Plan } from '../base/task.js';
import { type Aim, failedByItself } from '../faults/injector.js';
import { laterThrowIn } from '../judge/damage.js';
import { observationsOf, type RunRecord, type VagueAnswer } from '../judge/evidence.js';
import { isKnownThrow, templateOf } from '../judge/throws.js';
import { isAmong } from '../judge/vague-invariants.js';
import { Setup } from '../run/setup.js';
import { randomScenario } from '../scenario/scenario.js';
import type { Scenario } from '../scenario/step.js';
import { type CleanStep, recordClean, runClean } from './clean-run.js';

const MOST_KINDS = 200;
// Even for a slow subject: what is missed here is a false alarm, and these runs cost far less than its trials.
const LEAST = { runs: 50, steps: 12 };

const keyOf = (operation: string, { site, call }: Pick<Aim, 'site' | 'call'>): string =>
  `${operation}\0${site}\0${call}`;

/** Learns what happens with no fault, as far as a verdict needs it. Its seeds are fixed, so every worker agrees. */
export class CleanRunSurvey {
  readonly throws = new Map<string, string[]>();
  readonly answers: VagueAnswer[] = [];
  /** The automatic points that have thrown by themselves. */
  readonly #thrownAt = new Set<string>();
  /** How many scenarios it may take, and how long each is. */
  #size = LEAST;
  #run = 0;
  #read = 0;

  fit({ runs, steps }: typeof LEAST): void {
    this.#size = { runs: Math.max(runs, LEAST.runs), steps: Math.max(steps, LEAST.steps) };
  }

  /**
   * Goes on until more scenarios could not change the verdict on this run, whichever clean run it is compared with.
   * Otherwise a verdict would depend on the trials before it.
   */
  *prepareFor(setup: Setup, run: RunRecord): Plan<void> {
    const throws = run.futures.flatMap((future) => laterThrowIn(future) ?? []);
    yield* this.#runUntil(setup, () =>
      throws.every(({ step, text }) => isKnownThrow(this.throws, step.operation.name, text)),
    );
    yield* this.#readUntil(
      setup,
      observationsOf(run).flatMap(({ vagueAnswers }) => vagueAnswers),
    );
  }

  /** Whether some real input makes an operation throw at this point. */
  *reallyThrows(setup: Setup, operation: string, aim: Aim): Plan<boolean> {
    const hasThrown = (): boolean => this.#thrownAt.has(keyOf(operation, aim));
    yield* this.#runUntil(setup, hasThrown);
    return hasThrown();
  }

  /** Goes on until invariants have given each of these answers, or are not going to. */
  *#readUntil(setup: Setup, answers: VagueAnswer[]): Plan<void> {
    for (; this.#read < this.#size.runs && !answers.every((each) => isAmong(this.answers, each)); this.#read++) {
      const { whole } = yield* job(() => runClean(setup, this.#scenario(setup, this.#read)));
      for (const length of new Set([1, this.#read % (whole.length + 1), whole.length])) {
        const prefix = { ...whole, length: Math.min(length, whole.length) };
        const { vagueAnswers } = yield* job(() => recordClean(setup, { prefix, later: [] }));
        for (const each of vagueAnswers) if (!isAmong(this.answers, each)) this.answers.push(each);
      }
    }
  }

  #scenario({ description }: Setup, index: number): Scenario {
    return randomScenario(description.operations, index, this.#size.steps);
  }

  *#runUntil(setup: Setup, isDecided: () => boolean): Plan<void> {
    for (; this.#run < this.#size.runs && !isDecided(); this.#run++) {
      for (const step of (yield* job(() => runClean(setup, this.#scenario(setup, this.#run)))).steps) this.#add(step);
    }
  }

  #add({
    step: {
      operation: { name },
    },
    error,
    points,
  }: CleanStep): void {
    if (error !== undefined && !isKnownThrow(this.throws, name, error))
      this.throws.set(name, [...(this.throws.get(name) ?? []), templateOf(error)].slice(0, MOST_KINDS));
    for (const [index, point] of points.entries()) {
      if (!failedByItself(point)) continue;
      const { site } = point;
      const call = points.slice(0, index + 1).filter((other) => other.site === site).length;
      this.#thrownAt.add(keyOf(name, { site, call }));
    }
  }
}
