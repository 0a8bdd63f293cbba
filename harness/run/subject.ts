import { CheckError } from '../base/check-error.js';
import { now, processorTime } from '../base/real-time.js';
import { isThenable, type Task } from '../base/task.js';
import { running } from '../context/running.js';
import type { Ending } from '../environment/ending.js';
import { Environment } from '../environment/environment.js';
import { createFaults, type Faults } from '../environment/faults.js';
import type { Risk } from '../environment/hang-policy.js';
import { leftoverTimers, pause, runLeftovers, settle } from '../environment/settle.js';
import { watchWeakKeys } from '../environment/weak-keys.js';
import type { Injector } from '../faults/injector.js';
import { type Held, NONE_HELD } from '../faults/ledger.js';
import type { PlannedStep } from '../scenario/step.js';
import { describeError } from '../state/describe-error.js';
import { WEAK_ENTRIES } from '../state/hidden-state.js';
import { SHARE_WHAT_IS_SLOW } from './create-time.js';
import { finishesWithin } from './guard.js';
import { Inconsistency } from './inconsistency.js';
import type { Setup } from './setup.js';

/** Thrown when a call was stopped that had hardly had the processor. Its job is repeated with more time. */
export class RepeatJob extends Error {}

export function endingText(ending: Ending): string {
  if (ending.how === 'hung') return ending.why;
  return ending.how === 'threw' ? `throws ${describeError(ending.error)}` : 'returns';
}

const mustWaitFor = ({ how }: Ending): boolean => how !== 'hung' && running.deferred;

/** One instance of what is being checked, in an environment of its own. Every call of the user's code goes through here. */
export class Subject {
  static alive: Subject | undefined;
  readonly setup: Setup;
  readonly environment: Environment;
  readonly injector: Injector;
  readonly faults: Faults;
  value: unknown = undefined;
  /** What the timers that outlived it threw. */
  lateError: { error: unknown } | undefined = undefined;
  /** The resources that it held after its teardown. */
  heldAtEnd: Held = NONE_HELD;
  #needsTeardown = false;
  /** How many steps `#advance` has begun. */
  #begun = 0;
  /** That of the call in hand. */
  #risk: Risk = 'none';

  constructor(setup: Setup, watchesWeakKeys = setup.description.revealed.includes(WEAK_ENTRIES)) {
    this.setup = setup;
    this.environment = new Environment(setup.simulation, (code) => this.#enterAt(this.#risk, code));
    this.injector = this.environment.injector;
    this.faults = createFaults(this.environment);
    if (watchesWeakKeys) watchWeakKeys(this.environment);
    Subject.alive = this;
  }

  /** Creates it and takes it through the first `count` of some steps that have run clean before. */
  *build(random: number, steps: readonly PlannedStep[], count: number): Task<void> {
    const { create, name } = this.setup.description;
    const { createTime } = this.setup;
    const began = createTime.isWanted && now();
    const ending = yield* this.call(random, () => create(this.faults), 'none');
    if (began !== false) createTime.add(now() - began);
    if (ending.how !== 'returned') {
      const ifSlow = ending.how === 'hung' ? ` It may only be slow. ${SHARE_WHAT_IS_SLOW}` : '';
      const cure = `Mend the function given to target(): no fault is injected there.${ifSlow}`;
      throw new Inconsistency('clean-run', `Target "${name}" cannot be built: create ${endingText(ending)}\n${cure}`);
    }
    this.value = ending.value;
    this.#needsTeardown = this.setup.description.teardowns.length > 0;
    if (count > 0) yield* this.replay(steps, count);
  }

  /** In place of `build`: what `open` returns is the subject. */
  *adopt(random: number, open: () => unknown, risk: Risk): Task<Ending> {
    const ending = yield* this.call(random, open, risk);
    if (ending.how !== 'returned') return ending;
    this.value = ending.value;
    this.#needsTeardown = this.setup.description.teardowns.length > 0;
    return ending;
  }

  /** Takes it through the first `count` of some steps that have been seen to return from here. */
  *replay(steps: readonly PlannedStep[], count: number): Task<void> {
    this.#begun = 0;
    if (count === 0) return;
    const advance = (): unknown => this.#advance(steps, count);
    let ending = this.#begin(0, advance, 'none');
    if (mustWaitFor(ending)) ending = (yield this.#waitFor(this.#goOn(ending, advance, count))) as Ending;
    if (this.#accept(ending).how === 'returned') return;
    const detail = `${steps[this.#begun - 1]!.text} returned once, and now ${endingText(ending)}`;
    throw Inconsistency.between(this.setup.description.name, detail);
  }

  /** Calls the user's code and waits for all that it starts. */
  *call(random: number, code: () => unknown, risk: Risk): Task<Ending> {
    let ending = this.#begin(random, code, risk);
    if (mustWaitFor(ending)) ending = (yield this.#waitFor(settle(this.environment, ending, risk))) as Ending;
    return this.#accept(ending);
  }

  /** Lets its clock run up to this time. */
  *pauseUntil(time: number): Task<void> {
    const { clock } = this.environment;
    if ((clock.next?.due ?? Infinity) > time) clock.moveTo(time);
    else if (time > clock.elapsed) yield this.#waitFor(pause(this.environment, time - clock.elapsed));
  }

  /** Runs the teardowns and frees its environment. Gives the first ending of a teardown that is not a return. */
  *close(): Task<Ending | undefined> {
    const { environment, injector } = this;
    let failure: Ending | undefined;
    injector.disarm();
    injector.refusal = undefined;
    // A guard costs more than a whole subject, and a teardown is no likelier to loop than the reading before it.
    const risk = this.#risk === 'low' || !environment.hasFailed ? 'low' : 'high';
    try {
      for (const teardown of this.#needsTeardown ? this.setup.description.teardowns : []) {
        const ending = yield* this.call(0, () => teardown(this.value), risk);
        if (ending.how !== 'returned') failure ??= ending;
      }
      this.heldAtEnd = injector.ledger?.held() ?? NONE_HELD;
      if (environment.hasTimers && leftoverTimers(environment).length > 0) {
        const { uncaught } = environment;
        yield this.#waitFor(runLeftovers(environment));
        if (uncaught === undefined) [this.lateError, environment.uncaught] = [environment.uncaught, undefined];
      }
    } finally {
      this.#needsTeardown = false;
      environment.dispose();
      Subject.alive = undefined;
    }
    return failure;
  }

  #begin(random: number, code: () => unknown, risk: Risk): Ending {
    this.environment.seed(random);
    running.deferred = false;
    return this.#enterAt((this.#risk = risk), code);
  }

  /** Throws if the call has met a mistake in the spec. */
  #accept(ending: Ending): Ending {
    if (ending.how === 'threw' && ending.error instanceof CheckError) this.injector.refusal ??= ending.error;
    if (this.injector.refusal) throw this.injector.refusal;
    return ending;
  }

  /** The rest of a replay, as one wait: to resume every task above it for each step would cost more than the step. */
  async #goOn(first: Ending, advance: () => unknown, count: number): Promise<Ending> {
    for (let ending = first; ; ending = this.#begin(0, advance, 'none')) {
      if (mustWaitFor(ending)) ending = await settle(this.environment, ending, 'none');
      if (this.#accept(ending).how !== 'returned' || this.#begun === count) return ending;
    }
  }

  #waitFor<T>(work: Promise<T>): Promise<T> {
    this.setup.isAsync = true;
    return work;
  }

  /** Runs steps until one has to be waited for. This loop is where a check spends most of its time. */
  #advance(steps: readonly PlannedStep[], count: number): unknown {
    const { value, faults, environment } = this;
    while (this.#begun < count) {
      const step = steps[this.#begun++]!;
      environment.seed(step.random);
      const result = step.run(value, faults);
      if (running.deferred || isThenable(result)) return result;
    }
    return undefined;
  }

  #enterAt(risk: Risk, code: () => unknown): Ending {
    return this.setup.hangs.guards(risk) ? this.#enterGuarded(code, risk) : this.#enter(code);
  }

  #enter(code: () => unknown): Ending {
    running.caller = this.environment;
    try {
      const value = code();
      if (!isThenable(value)) return { how: 'returned', value };
      running.deferred = true;
      // In here, since a lazy thenable starts its work only when asked.
      return { how: 'returned', value: Promise.resolve(value) };
    } catch (error) {
      if (error instanceof CheckError) this.injector.refusal ??= error;
      return { how: 'threw', error };
    } finally {
      running.caller = undefined;
    }
  }

  #enterGuarded(code: () => unknown, risk: Risk): Ending {
    const { hangs, host } = this.setup;
    const limit = hangs.forLoop(risk, this.environment.hasFailed || this.injector.isAimed);
    host.onBusy?.(limit);
    const before = processorTime();
    let ending: Ending | undefined;
    if (finishesWithin(limit, () => void (ending = this.#enter(code)))) return ending!;
    running.caller = undefined;
    if (!hangs.isLoop(limit, processorTime() - before)) throw new RepeatJob();
    return { how: 'hung', why: 'loops, or blocks beyond the timeout' };
  }
}
