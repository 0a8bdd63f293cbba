import { CheckError } from '../base/check-error.js';
import type { SearchOptions } from '../base/options.js';
import { now, sleep } from '../base/real-time.js';
import type { Owner } from '../context/activity.js';
import type { Description } from '../describe/description.js';
import { duration } from '../environment/ending.js';
import { HangPolicy } from '../environment/hang-policy.js';
import { LeftoverTimers } from '../environment/leftover-timers.js';
import { enterSurroundings } from '../environment/surroundings.js';
import { describeError } from '../state/describe-error.js';
import { parsePatterns, type Patterns } from '../state/ignore.js';
import type { RunRequest } from './run-request.js';

/** For a worker process, whose parent can stop any loop. Called before the thread may be busy this long on purpose. */
export type OnBusy = (milliseconds: number) => void;

/** What the subjects of one check share. While it is open, the process is patched for them. */
export class Setup {
  readonly description: Description;
  readonly ignored: Patterns;
  readonly hangs: HangPolicy;
  readonly settle: number;
  readonly onBusy: OnBusy | undefined;
  /** Whether a subject has ever had to be waited for. */
  isAsync = false;
  readonly leftoverTimers: LeftoverTimers;
  /** Told of each run before it starts, where the process may not survive it. */
  trace: ((request: RunRequest) => void) | undefined = undefined;
  readonly #leave: () => void;
  #late: { error: unknown } | undefined;

  constructor(description: Description, options: Partial<SearchOptions>, onBusy?: OnBusy) {
    this.description = description;
    this.ignored = parsePatterns(description.ignored);
    this.hangs = new HangPolicy(options.timeout, onBusy !== undefined);
    this.settle = options.settle ?? 100;
    this.onBusy = onBusy;
    this.leftoverTimers = new LeftoverTimers(this.hangs.forPromise('something open'));
    this.#leave = enterSurroundings((owner: Owner & { setup?: Setup }, error) => {
      if (owner.setup === this) this.#late ??= { error };
    });
  }

  /** Puts the process back. Gives an error if a subject left one uncaught too late for its trial to know. */
  async close(): Promise<CheckError | undefined> {
    const deadline = now() + this.hangs.forPromise('something open');
    while (now() < deadline && this.leftoverTimers.arePending) await sleep(10);
    this.leftoverTimers.muffleAll();
    this.#leave();
    if (!this.#late) return undefined;
    return new CheckError(
      'clean-run',
      `Target "${this.description.name}" left an error uncaught after its subject was done with: ` +
        `${describeError(this.#late.error)}\nIt came too late to be charged to a trial. Timers are awaited for ` +
        `${duration(this.settle)}: raise the option "settle", or stop them in .teardown().`,
    );
  }
}
