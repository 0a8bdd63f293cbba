import { CheckError } from '../base/check-error.js';
import { processorTime } from '../base/real-time.js';
import { isThenable, type Task } from '../base/task.js';
import { activity, adopt, liveTimers, type Owner } from '../context/activity.js';
import type { Ending } from '../environment/ending.js';
import { createFaults, type Faults } from '../environment/faults.js';
import type { Risk } from '../environment/hang-policy.js';
import { settle } from '../environment/settle.js';
import { subjectRandom } from '../environment/surroundings.js';
import { Injector } from '../faults/injector.js';
import type { PlannedStep } from '../scenario/step.js';
import { describeError } from '../state/describe-error.js';
import { finishesWithin } from './guard.js';
import { Inconsistency } from './inconsistency.js';
import type { Setup } from './setup.js';

/** Thrown when a call was stopped that had hardly had the processor. Its job is repeated with more time. */
export class RepeatJob extends Error {}

export function endingText(ending: Ending): string {
  if (ending.how === 'hung') return ending.why;
  return ending.how === 'threw' ? `throws ${describeError(ending.error)}` : 'returns';
}

/** One instance of what is being checked. Every call of the user's code goes through here. */
export class Subject implements Owner {
  readonly setup: Setup;
  readonly injector: Injector = new Injector();
  readonly faults: Faults = createFaults(this.injector);
  value: unknown = undefined;
  uncaught: { error: unknown } | undefined = undefined;
  /** Whether the step under trial has thrown. */
  hasThrown = false;
  #needsTeardown = false;
  /** How many steps `#advance` has begun. */
  #begun = 0;

  constructor(setup: Setup) {
    this.setup = setup;
    adopt(this);
  }

  get hasFailed(): boolean {
    return this.injector.failedSites !== undefined || this.hasThrown;
  }

  get isOnErrorPath(): boolean {
    return this.injector.armed && this.injector.failedSites !== undefined;
  }

  /** Creates it and takes it through the first `count` of some steps that have run clean before. */
  *build(random: number, steps: readonly PlannedStep[], count: number): Task<void> {
    const { create, name } = this.setup.description;
    subjectRandom.state = random;
    let ending = this.#start(() => create(this.faults), 'none');
    if (this.#isPending(ending)) ending = (yield this.#settle(ending)) as Ending;
    if (this.injector.refusal) throw this.injector.refusal;
    if (ending.how !== 'returned') {
      const cure = 'Mend the function given to target(): no fault is injected there.';
      throw new Inconsistency('clean-run', `Target "${name}" cannot be built: create ${endingText(ending)}\n${cure}`);
    }
    this.value = ending.value;
    this.#needsTeardown = this.setup.description.teardowns.length > 0;
    if (count > 0) yield* this.replay(steps, count);
  }

  /** Takes it through the first `count` of some steps that have been seen to return from here. */
  *replay(steps: readonly PlannedStep[], count: number): Task<void> {
    for (this.#begun = 0; this.#begun < count; ) {
      let ending = this.#start(() => this.#advance(steps, count), 'none');
      if (this.#isPending(ending)) ending = (yield this.#settle(ending)) as Ending;
      if (ending.how === 'returned') continue;
      const detail = `${steps[this.#begun - 1]!.text} returned once, and now ${endingText(ending)}`;
      throw Inconsistency.between(this.setup.description.name, detail);
    }
  }

  /** Calls the user's code and waits for all that it starts. */
  *call(random: number, code: () => unknown, risk: Risk): Task<Ending> {
    subjectRandom.state = random;
    let ending = this.#start(code, risk);
    if (this.#isPending(ending)) ending = (yield this.#settle(ending, risk)) as Ending;
    if (this.injector.refusal) throw this.injector.refusal;
    return ending;
  }

  /** Runs the teardowns and frees what is attached. Gives the first ending of a teardown that is not a return. */
  *close(): Task<Ending | undefined> {
    let failure: Ending | undefined;
    this.injector.disarm();
    this.injector.refusal = undefined;
    try {
      for (const teardown of this.#needsTeardown ? this.setup.description.teardowns : []) {
        const ending = yield* this.call(0, () => teardown(this.value), 'high');
        if (ending.how !== 'returned') failure ??= ending;
      }
    } finally {
      this.leave();
    }
    return failure;
  }

  /** Whether `close` has more to do than `leave`. */
  get needsClosing(): boolean {
    return this.#needsTeardown;
  }

  leave(): undefined {
    this.#needsTeardown = false;
    this.injector.disarm();
    this.injector.attachments?.forEach((attachment) => attachment.dispose());
    if (this.hasFailed && activity.timers.size > 0) this.setup.leftoverTimers.add(liveTimers());
    adopt(undefined);
  }

  /** Runs steps until one has to be waited for. This loop is where a check spends most of its time. */
  #advance(steps: readonly PlannedStep[], count: number): unknown {
    const { value, faults } = this;
    while (this.#begun < count) {
      const step = steps[this.#begun++]!;
      subjectRandom.state = step.random;
      const result = step.run(value, faults);
      if (activity.deferred || isThenable(result)) return result;
    }
    return undefined;
  }

  #isPending(ending: Ending): boolean {
    return ending.how !== 'hung' && activity.deferred;
  }

  #settle(ending: Ending, risk: Risk = 'none'): Promise<Ending> {
    return settle(ending, this, this.setup.hangs, risk, this.setup.settle);
  }

  #start(code: () => unknown, risk: Risk): Ending {
    return this.setup.hangs.guards(risk) ? this.#enterGuarded(code, risk) : this.#enter(code);
  }

  #enter(code: () => unknown): Ending {
    activity.caller = this;
    try {
      const value = code();
      if (!isThenable(value)) return { how: 'returned', value };
      activity.deferred = true;
      // In here, since a lazy thenable starts its work only when asked.
      return { how: 'returned', value: Promise.resolve(value) };
    } catch (error) {
      if (error instanceof CheckError) this.injector.refusal ??= error;
      return { how: 'threw', error };
    } finally {
      activity.caller = undefined;
    }
  }

  #enterGuarded(code: () => unknown, risk: Risk): Ending {
    const { hangs, onBusy } = this.setup;
    const limit = hangs.forLoop(risk, this.hasFailed || this.injector.isAimed);
    onBusy?.(limit);
    const before = processorTime();
    let ending: Ending | undefined;
    if (finishesWithin(limit, () => void (ending = this.#enter(code)))) return ending!;
    activity.caller = undefined;
    if (!hangs.isLoop(limit, processorTime() - before)) throw new RepeatJob();
    return { how: 'hung', why: 'loops, or blocks beyond the timeout' };
  }
}
