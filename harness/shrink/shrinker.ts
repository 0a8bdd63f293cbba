import type { Plan } from '../base/task.js';
import { Argument } from '../scenario/argument.js';
import { isPrimitive } from '../scenario/copier.js';
import type { PlannedStep, Scenario } from '../scenario/step.js';

/** Tries a scenario. If it still shows the same thing, gives it back, perhaps without steps that did not run. */
export type Attempter = (scenario: Scenario) => Plan<Scenario | undefined>;

type Part = 'steps' | 'later';

// The passes that try pairs of steps are quadratic.
const SHORT = 24;
// An arbitrary may offer endless simpler values, and the boldest come first.
const MOST_TRIES = 40;

/** Makes a scenario as small as it can be while it shows the same thing. The last of its `steps` stays the last. */
export class Shrinker {
  best: Scenario;
  readonly #attempt: Attempter;
  readonly #isSpent: () => boolean;

  constructor(start: Scenario, attempt: Attempter, isSpent: () => boolean) {
    this.best = start;
    this.#attempt = attempt;
    this.#isSpent = isSpent;
  }

  *run(): Plan<void> {
    for (let start: Scenario | undefined; start !== this.best && !this.#isSpent(); ) {
      start = this.best;
      yield* this.#removeRuns('later');
      yield* this.#removeRuns('steps');
      for (const form of this.best.steps.at(-1)!.simplerForms())
        if (yield* this.#try({ steps: [...this.best.steps.slice(0, -1), ...form] })) break;
      if (start !== this.best) continue;
      if (this.best.steps.length <= SHORT) yield* this.#rearrange();
      yield* this.#simplifyArguments();
    }
  }

  *#try(changes: Partial<Scenario>): Plan<boolean> {
    const candidate = { ...this.best, ...changes };
    const accepted = this.#isSpent() ? undefined : yield* this.#attempt(candidate);
    // A trial of a poisoned subject makes up the later step that it was not given.
    if (accepted === undefined || accepted.later.some((step) => !candidate.later.includes(step))) return false;
    this.best = accepted;
    return true;
  }

  *#removeRuns(part: Part): Plan<void> {
    const removable = (): number => this.best[part].length - (part === 'steps' ? 1 : 0);
    for (let size = removable(); size > 0; size = size > 4 ? Math.ceil(size / 2) : size - 1) {
      for (let end = removable(); end >= size && !this.#isSpent(); ) {
        const isRemoved = yield* this.#try({ [part]: this.best[part].toSpliced(end - size, size) });
        end = Math.min(removable(), end - (isRemoved || removable() > SHORT ? size : 1));
      }
    }
  }

  /** Fails an earlier step in place of the last, or drops two steps that cancel out. */
  *#rearrange(): Plan<void> {
    const { steps } = this.best;
    const last = steps.length - 1;
    for (let index = 0; index < last; index++) {
      if (steps[index]!.operation !== steps[last]!.operation) continue;
      if (yield* this.#try({ steps: steps.slice(0, index + 1) })) return;
      if (yield* this.#try({ steps: [...steps.toSpliced(index, 1).slice(0, -1), steps[index]!] })) return;
    }
    for (let second = last - 1; second > 1; second--) {
      for (let first = second - 2; first >= 0; first--) {
        if (yield* this.#try({ steps: steps.toSpliced(second, 1).toSpliced(first, 1) })) return;
      }
    }
  }

  get #all(): PlannedStep[] {
    return [...this.best.steps, ...this.best.later];
  }

  *#simplifyArguments(): Plan<void> {
    for (let index = 0; index < this.#all.length && !this.#isSpent(); index++) {
      for (let position = 0; position < (this.#all[index]?.args.length ?? 0); position++) {
        yield* this.#simplify(index, position, true);
        yield* this.#simplify(index, position, false);
      }
    }
  }

  /** `withEquals` changes equal arguments along with it: a delete hits only while its key is one that was added. */
  *#simplify(index: number, position: number, withEquals: boolean): Plan<void> {
    const length = this.#all.length;
    const first = this.#all[index]?.args[position];
    if (first === undefined) return;
    const isEqual = (other: Argument): boolean =>
      other === first || (isPrimitive(first.value) && Object.is(other.value, first.value));
    const slots = this.#all.map(({ args }, step) =>
      args.map((other, place) => (withEquals ? isEqual(other) : step === index && place === position)),
    );
    if (
      withEquals &&
      (slots.flat().filter(Boolean).length < 2 || slots.findIndex((step) => step.includes(true)) < index)
    )
      return;

    // Without its context, a value may shrink past bounds that held only for the other arguments as they were.
    let options = (Argument.borrowed(first.arbitrary, first.value) ?? first).simpler();
    for (let tries = 0; tries < MOST_TRIES && !this.#isSpent() && this.#all.length === length; tries++) {
      const { value: simpler, done } = options.next();
      if (done) return;
      const replace = (old: Argument): Argument =>
        old.arbitrary === simpler.arbitrary ? simpler : (Argument.borrowed(old.arbitrary, simpler.value) ?? old);
      const all = this.#all.map((step, at) =>
        slots[at]!.includes(true)
          ? step.withArgs(step.args.map((old, place) => (slots[at]![place] ? replace(old) : old)))
          : step,
      );
      const { length: count } = this.best.steps;
      if (yield* this.#try({ steps: all.slice(0, count), later: all.slice(count) }))
        [options, tries] = [simpler.simpler(), -1];
    }
  }
}
