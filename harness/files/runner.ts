import { AsyncLocalStorage } from 'node:async_hooks';
import type { FileHandle } from 'node:fs/promises';
import { nodeProcess } from '../base/realm.js';
import { nextTurn } from '../base/real-time.js';
import type { Call } from './call.js';
import type { PartialWork } from './file-failure.js';
import { failed, failedWith, type Outcome, succeededWith } from './outcome.js';
import { takeShortcut } from './shortcut.js';
import { writesChunks } from './write-failures.js';

/** What to do for a call: some work, all of it or none, and then perhaps fail. */
export interface Plan extends PartialWork {
  /** Runs when it is the turn of the call. */
  before?: () => void;
  /** Runs when the subject is about to learn how the call went. */
  done?: () => void;
  error?: unknown;
}

/** Follows an asynchronous call into the calls that Node makes for it, which differ from version to version. */
const within = new AsyncLocalStorage<Runner>();
let runners = 0;
let lastRequest = 0;

// Taken at load, before a test can fake it.
const nextTick = nodeProcess.nextTick.bind(nodeProcess);

/**
 * Carries out the calls of one subject. Asynchronous ones run one at a time, in the order in which they were made:
 * left to the thread pool they would finish in any order, and no trial could be replayed.
 */
export class Runner {
  /** Told when the first call begins and when the last one under way ends. */
  watcher: { callsBegin(): void; callsEnd(): void } | undefined = undefined;
  /** Stands for its calls among the requests that the engine waits for. Node's own ids are positive. */
  readonly #request = --lastRequest;
  readonly #requests: Set<number>;
  #nested = false;
  #underWay = 0;
  /** Those of the calls under way that wait for the subject, and so are no work of the disk. */
  #waitingForSubject = 0;
  /** Settles when the latest call has had its turn. */
  #queue: Promise<void> | undefined = undefined;
  #started = 0;
  #cleanUp: (() => void) | undefined = undefined;
  #stopped = false;

  constructor(requests: Set<number>) {
    this.#requests = requests;
    runners++;
  }

  get idle(): boolean {
    return this.#underWay === 0;
  }

  /** Whether the running code is Node's or ours, at work on a call. */
  get inside(): boolean {
    return this.#nested || within.getStore() === this;
  }

  /** Runs code whose own use of `fs` must pass the hooks by. */
  unseen<T>(action: () => T): T {
    const outer = this.#nested;
    this.#nested = true;
    try {
      return action();
    } finally {
      this.#nested = outer;
    }
  }

  run(call: Call, plan: Plan): unknown {
    if (this.#underWay === 0) this.watcher?.callsBegin();
    this.#underWay++;
    if (call.form === 'sync') return this.#runSync(call, plan);
    this.#updateRequest();
    const outcome = this.#inTurn(call, plan);
    // From a tick of its own, so that a throw in the callback is an uncaught exception and not a rejection.
    if (call.callback) return void outcome.then((values) => nextTick(call.callback!, ...values));
    return outcome.then((result) => (failed(call, result) ? Promise.reject(result[0]) : result[1]));
  }

  /** Calls that still wait never start. `cleanUp` runs as soon as the thread pool has none. */
  stop(cleanUp: () => void): void {
    this.#stopped = true;
    if (this.#started === 0) cleanUp();
    else this.#cleanUp = cleanUp;
    // Up to Node 22 a storage in use slows every promise. The next subject usually comes before this runs.
    if (--runners === 0) void Promise.resolve().then(() => runners === 0 && within.disable());
  }

  #runSync(call: Call, plan: Plan): unknown {
    try {
      if (plan.before) this.unseen(plan.before);
      const [error, value] = this.#conclude(call, plan, [null, this.unseen(() => plan.args && call.invoke(plan.args))]);
      if (error) throw error;
      return value;
    } finally {
      plan.done?.();
      this.#end();
    }
  }

  #inTurn(call: Call, plan: Plan): Promise<Outcome> {
    const earlier = this.#queue;
    let passOn!: () => void;
    const turn = (this.#queue = new Promise((resolve) => (passOn = resolve)));
    const endTurn = (): void => {
      if (this.#queue === turn) this.#queue = undefined;
      passOn();
    };
    const end = (outcome: Outcome): Outcome => {
      endTurn();
      plan.done?.();
      this.#end();
      return outcome;
    };
    const start = (): Promise<Outcome> => (this.#stopped ? new Promise(() => {}) : this.#start(call, plan, endTurn));
    try {
      const outcome = earlier ? earlier.then(nextTurn).then(start) : start();
      return outcome.then(end, (error: unknown) => end([error]));
    } catch (error) {
      // Node refuses bad arguments at once.
      end([]);
      throw error;
    }
  }

  #start(call: Call, plan: Plan, endTurn: () => void): Promise<Outcome> {
    const { args, before } = plan;
    if (before) this.unseen(before);
    const conclude = (outcome: Outcome): Outcome => this.#conclude(call, plan, outcome);
    const immediate = args ? this.unseen(() => takeShortcut(call, args)) : succeededWith(call, undefined);
    if (immediate) {
      const outcome = conclude(immediate);
      return nextTurn().then(() => outcome);
    }

    const closesHandle = call.name === 'close' && call.form === 'promise';
    const runsSubject = closesHandle || writesChunks(call);
    const outcome = runsSubject ? invoke(call, args!) : within.run(this, invoke, call, args!);
    // These wait for streams of the subject, which need turns of their own.
    if (closesHandle ? (call.args[0] as FileHandle).fd !== -1 : runsSubject) {
      endTurn();
      this.#waitingForSubject++;
      this.#updateRequest();
      return outcome.then((result) => {
        this.#waitingForSubject--;
        this.#updateRequest();
        return conclude(result);
      });
    }
    this.#started++;
    return outcome.then(conclude).finally(() => {
      if (--this.#started === 0) this.#cleanUp?.();
    });
  }

  /** An error of the real call comes before the planned one. */
  #conclude(call: Call, { after, error }: Plan, outcome: Outcome): Outcome {
    if (failed(call, outcome)) return outcome;
    const values = outcome.slice(1);
    if (after) this.unseen(() => after(values));
    return error === undefined ? [outcome[0], ...values] : failedWith(call, error);
  }

  #end(): void {
    this.#underWay--;
    this.#updateRequest();
    if (this.idle) this.watcher?.callsEnd();
  }

  #updateRequest(): void {
    if (this.#underWay > this.#waitingForSubject) this.#requests.add(this.#request);
    else this.#requests.delete(this.#request);
  }
}

function invoke(call: Call, args: unknown[]): Promise<Outcome> {
  if (call.form === 'promise') {
    return (call.invoke(args) as Promise<unknown>).then(
      (value) => [null, value],
      (error: unknown) => [error],
    );
  }
  let settle!: (outcome: Outcome) => void;
  const outcome = new Promise<Outcome>((resolve) => (settle = resolve));
  call.invoke([...args, (...values: unknown[]) => settle(values)]);
  return outcome;
}
