import { job, type Plan } from '../base/task.js';
import type { StrangeThrow } from '../judge/damage.js';
import { isKnownThrow, templateOf } from '../judge/throws.js';
import type { Setup } from '../run/setup.js';
import { randomScenario } from '../scenario/scenario.js';
import { runClean } from './clean-run.js';

const MOST_KINDS = 200;
// Even for a slow subject: a throw that is missed is a false alarm, and these runs cost far less than its trials.
const LEAST = { runs: 50, steps: 12 };

/** Learns what operations throw in clean runs, as far as needed. Its seeds are fixed, so every worker agrees. */
export class ThrowSurvey {
  readonly known = new Map<string, string[]>();
  /** How many scenarios it may take, and how long each is. */
  #size = LEAST;
  #surveyed = 0;

  fit({ runs, steps }: typeof LEAST): void {
    this.#size = { runs: Math.max(runs, LEAST.runs), steps: Math.max(steps, LEAST.steps) };
  }

  /** Whether more scenarios could not change what is known of these throws. */
  #hasDecided(throws: StrangeThrow[]): boolean {
    return (
      this.#surveyed >= this.#size.runs ||
      throws.every(({ step, text }) => isKnownThrow(this.known, step.operation.name, text))
    );
  }

  *decide(setup: Setup, throws: StrangeThrow[]): Plan<void> {
    for (; !this.#hasDecided(throws); this.#surveyed++) {
      const scenario = randomScenario(setup.description.operations, this.#surveyed, this.#size.steps);
      for (const { step, error } of (yield* job(() => runClean(setup, scenario))).steps) {
        const { name } = step.operation;
        if (error === undefined || isKnownThrow(this.known, name, error)) continue;
        this.known.set(name, [...(this.known.get(name) ?? []), templateOf(error)].slice(0, MOST_KINDS));
      }
    }
  }
}
