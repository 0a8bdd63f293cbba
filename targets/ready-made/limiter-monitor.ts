import type { Faults } from '../../harness/environment/faults.js';
import { carriesFault } from '../../harness/faults/injected-fault.js';
import { describeError } from '../../harness/state/describe-error.js';
import type { Limiter, LimiterKit } from './limiter.js';
import type { Rule } from './monitor.js';
import { show } from './rules.js';
import { Call, falseSuccess, SlotMonitor } from './slots.js';

const PASS_LIMIT =
  'Pass the "limit" of the kit on to the limiter, or state its own in the options: { limit: 1 } for a lock, { limit: Infinity } for a throttle.';

const OWN_OUTCOME: Rule = {
  kind: 'invariant',
  about: 'own outcome',
  hint: "Settle each call with its own job's result or error, and let no failure reach the calls that wait behind it.",
  cure: '"run" must call the job, and return a promise of what the job gives.',
};
const WITHIN_LIMIT: Rule = {
  kind: 'invariant',
  about: 'within the limit',
  hint: 'Give a slot back once, and only if this call took one.',
  cure: PASS_LIMIT,
};
const NO_LOST_SLOT: Rule = {
  kind: 'leak',
  about: 'no lost slot',
  hint: 'Give the slot back in a finally that also covers a job that throws at once, and take a call that gives up out of the line.',
  cure: PASS_LIMIT,
};

export class LimiterMonitor<Adapter extends Limiter> extends SlotMonitor<Adapter> {
  readonly #isAbortable: boolean;

  constructor(faults: Faults, limit: number, isAbortable: boolean) {
    super(faults, limit);
    this.#isAbortable = isAbortable;
  }

  get kit(): LimiterKit {
    return { limit: this.slots, faults: this.faults };
  }

  async run(hold?: Promise<void>): Promise<void> {
    const call = new Call(this.#isAbortable ? this.faults.signal() : undefined, hold);
    const outcome = await this.make(call, (job) => {
      const counted = (): Promise<string> => {
        if (!hold && !call.isSettled && !call.signal?.aborted) this.#requireWithinLimit(this.running.length + 1);
        return job();
      };
      return this.adapter.run(counted, { signal: call.signal });
    });
    const wrong = 'error' in outcome ? this.#wrongError(call, outcome.error) : wrongValue(call, outcome.value);
    if (wrong) this.breaks(OWN_OUTCOME, wrong);
    // A call that is wrong with no fault would else count as one that refuses its arguments.
    if ('error' in outcome && (!wrong || this.failedSites.length > 0)) throw outcome.error;
  }

  async probe(): Promise<void> {
    if (this.slots === Infinity) return;
    const running = await this.fill();
    this.#requireWithinLimit(running);
    if (running < this.slots) this.breaks(NO_LOST_SLOT, `a slot is lost: ${running} of ${this.slots} jobs can run`);
  }

  protected callHeld(hold: Promise<void>): Promise<void> {
    return this.run(hold);
  }

  #requireWithinLimit(running: number): void {
    if (running > this.slots) this.breaks(WITHIN_LIMIT, `${running} jobs run at once, over the limit of ${this.slots}`);
  }

  #wrongError(call: Call, error: unknown): string | undefined {
    const { signal, ofJob, startedAt } = call;
    const isErrorOf = ({ ofJob: outcome }: Call): boolean =>
      outcome !== undefined && 'error' in outcome && outcome.error === error;
    if (signal?.aborted || isErrorOf(call)) return undefined;
    if (this.calls.some(isErrorOf)) return "a call rejects with the error of another call's job";
    if (this.hasOtherSiteFailed) return undefined;
    const rejects = `a call rejects with ${describeError(error)}`;
    if (ofJob === undefined) {
      const hasTimedOut = performance.now() > startedAt && !carriesFault(error);
      return hasTimedOut
        ? undefined
        : `${rejects}, though its job ${call.isRunning ? 'is still running' : 'has not run'}`;
    }
    if ('value' in ofJob) return `${rejects}, though its job succeeded`;
    return carriesFault(error) ? undefined : `${rejects}, which does not hold its job's error`;
  }
}

function wrongValue(call: Call, value: unknown): string | undefined {
  const { ofJob } = call;
  if (ofJob && 'value' in ofJob && ofJob.value !== value)
    return `a call resolves with ${show(value)}, though its job gave ${show(ofJob.value)}`;
  return falseSuccess(call, value);
}
