import type { Corpus, SearchOptions } from '../base/options.js';
import { now } from '../base/real-time.js';
import type { ResultError } from '../base/result.js';
import type { Description } from '../describe/description.js';
import { HangPolicy } from '../environment/hang-policy.js';
import { patchProcess } from '../environment/patch-process.js';
import { Simulation } from '../environment/simulation.js';
import { describeError } from '../state/describe-error.js';
import { parsePatterns, type Patterns } from '../state/ignore.js';
import { CreateTime } from './create-time.js';
import type { RunRequest } from './run-request.js';

/** Thrown out of any plan or wait, once an aborted check has had its time to stop in good order. */
export class Cancelled extends Error {}

/** What a check gets from whoever runs it. */
export interface Host {
  isAborted(): boolean;
  /** Given by a worker process, whose parent can stop any loop. Called before the thread may be busy this long on purpose. */
  onBusy?: ((milliseconds: number) => void) | undefined;
  /** When the check began, if that was in another process. */
  began?: number;
  /** How long a clean call is given that waits for nothing. Short where many calls are expected to hang. */
  stuckMs?: number;
}

const STOPPING_MS = 700;

/** What the subjects of one check share. While it is open, the process is patched for them. */
export class Setup {
  readonly description: Description;
  ignored: Patterns;
  readonly host: Host;
  readonly hangs: HangPolicy;
  readonly corpus: Corpus | undefined;
  readonly simulation: Simulation;
  /** The objects that all subjects have in common, as far as that has been looked into. */
  readonly shared = new Set<object>();
  readonly createTime = new CreateTime();
  /** Whether a subject has ever had to be waited for. */
  isAsync = false;
  /** Told of each run before it starts, where the process may not survive it. */
  trace: ((request: RunRequest) => void) | undefined = undefined;
  readonly #restore = patchProcess();
  readonly #openedAt = now();
  #abortedAt: number | undefined;

  constructor(description: Description, options: Partial<SearchOptions>, host: Host) {
    this.description = description;
    this.ignored = parsePatterns(description.ignored);
    this.host = host;
    this.corpus = options.corpus;
    this.hangs = new HangPolicy(options.timeout, host.onBusy !== undefined, host.stuckMs);
    this.simulation = new Simulation({ now: host.began, ...options }, this.hangs, () => {
      if (host.isAborted() && now() - (this.#abortedAt ??= now()) > STOPPING_MS) throw new Cancelled();
    });
  }

  notes(): string[] {
    return [...this.simulation.notes(), ...this.createTime.notes(now() - this.#openedAt)];
  }

  /** Puts the process back. Gives an error if a subject left one uncaught too late for its trial to know. */
  close(): ResultError | undefined {
    this.#restore();
    const { lateError } = this.simulation;
    if (lateError === undefined) return undefined;
    const message =
      `Target "${this.description.name}" left an error uncaught after its subject was done with: ` +
      `${describeError(lateError.error)}\nIt came too late to be charged to a trial. Stop what a subject has started ` +
      'in .teardown(), or raise the option "settle".';
    return { code: 'clean-run', message };
  }
}
