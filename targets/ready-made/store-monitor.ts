import { CheckError } from '../../harness/base/check-error.js';
import { mustBeFunction } from '../../harness/base/mistakes.js';
import type { Faults } from '../../harness/environment/faults.js';
import { Monitor, quiet } from './monitor.js';
import { show } from './rules.js';
import type { Store, StoreKit } from './store.js';
import * as rules from './store-rules.js';

interface Listener {
  readonly number: number;
  readonly heard: unknown[];
  /** It is `unsure` while it is being added or ended, and for good if ending it throws. */
  status: 'unsure' | 'live' | 'ended' | 'refused';
  end?: () => unknown;
}

/** A change whose step may not be over yet. */
interface Change {
  readonly listeners: Listener[];
  readonly faultsBefore: number;
  readonly values: number[];
  /** Set if the body of a transaction failed: what `get` gave before it, and who heard which value since. */
  failure?: { before: unknown; heard: [Listener, unknown][] };
}

/** How many the steps choose from. Probes add the next. */
export const LISTENERS = 3;
// The values of a second store start here, so that they are new too.
const OTHER_VALUES = 1000;

export class StoreMonitor<Adapter extends Store> extends Monitor<Adapter> {
  readonly #deliversToAll: boolean;
  readonly #listeners: Listener[] = [];
  readonly #undone = new Set<unknown>();
  #change: Change | undefined;
  #value = 0;
  #isOtherChanging = false;

  constructor(faults: Faults, deliversToAll: boolean) {
    super(faults);
    this.#deliversToAll = deliversToAll;
  }

  get kit(): StoreKit {
    return { faults: this.faults };
  }

  isLive(number: number): boolean {
    return this.live.some((listener) => listener.number === number);
  }

  get live(): Listener[] {
    return this.#listeners.filter(({ status }) => status === 'live');
  }

  override state(): unknown {
    return Object.fromEntries(this.live.map(({ number, heard }) => [`listener ${number} last heard`, heard.at(-1)]));
  }

  async subscribe(number = LISTENERS + 1): Promise<void> {
    await this.#endStep();
    const listener: Listener = { number, heard: [], status: 'unsure' };
    const fallible = this.faults.wrap('listener', (_value: number) => {});
    this.#listeners.push(listener);
    try {
      const end = this.adapter.subscribe((value) => (this.#hear(listener, value), fallible(value)));
      listener.end = await end;
    } catch (error) {
      listener.status = 'refused';
      throw error;
    }
    const [mistake] = mustBeFunction('What "subscribe" returns', listener.end);
    if (mistake) throw new CheckError('usage', `${mistake}\n${rules.ENDED_STAY_SILENT.cure}`);
    listener.status = 'live';
  }

  async unsubscribe(number: number): Promise<void> {
    await this.#endStep();
    const listener = this.live.find((each) => each.number === number)!;
    const { end } = listener;
    listener.status = 'unsure';
    await end!();
    listener.status = 'ended';
  }

  async set(): Promise<void> {
    await this.#set(await this.#beginChange());
  }

  async transaction(sets: number): Promise<void> {
    const change = await this.#beginChange();
    const before = await this.adapter.get?.();
    const results: Promise<unknown>[] = [];
    const body = (): void => {
      try {
        this.faults.point('body');
        for (let left = sets; left > 0; left--) {
          results.push(Promise.resolve(this.#set(change)));
          results.at(-1)!.catch(() => {});
          this.faults.point('body');
        }
      } catch (error) {
        change.failure = { before, heard: [] };
        throw error;
      }
      // A store may try the body again.
      delete change.failure;
    };
    await this.adapter.transaction!(body);
    if (change.values.length === 0 && this.failedSites.length === change.faultsBefore)
      this.breaks(rules.RUNS_BODY, 'a transaction ends without having run its body');
    await Promise.all(results);
  }

  /** Then again with one more listener, which a store with none needs. */
  async probeNextChange(): Promise<void> {
    await this.#setAndWait();
    await this.subscribe();
    await this.#setAndWait();
    await this.#requireLatest();
  }

  async probeEnded(): Promise<void> {
    for (const { number } of this.live) await this.unsubscribe(number);
    // A store may queue nothing while nobody listens.
    await this.subscribe();
    await this.#setAndWait();
  }

  async probeApart(buildOther: (faults: Faults) => Promise<StoreMonitor<Adapter>>): Promise<void> {
    await this.#endStep();
    const other = await buildOther(this.faults);
    other.#value = OTHER_VALUES;
    this.#isOtherChanging = true;
    await other.subscribe();
    await other.#setAndWait(false);
    this.#isOtherChanging = false;
    if (!other.live[0]!.heard.includes(other.#value))
      this.breaks(
        { ...rules.STORES_APART, cure: rules.HEARS_CHANGES.cure! },
        'a change in a fresh store does not reach its listener',
      );
    await other.close();
  }

  #set(change: Change): unknown {
    change.values.push(++this.#value);
    return this.adapter.set(this.#value);
  }

  async #setAndWait(isJudged = true): Promise<void> {
    await this.set();
    await this.soon(() => this.live.every(({ heard }) => heard.includes(this.#value)));
    await quiet();
    if (isJudged) await this.#endStep();
  }

  async #requireLatest(): Promise<void> {
    if (!this.adapter.get || (await this.adapter.get()) === this.#value) return;
    // A store may tell its listeners before it writes.
    await this.soon(() => false);
    const value = await this.adapter.get();
    if (value !== this.#value)
      this.breaks(rules.GIVES_LATEST, `get() gives ${show(value)} after a later set of ${this.#value}`);
  }

  async #beginChange(): Promise<Change> {
    await this.#endStep();
    return (this.#change = { listeners: this.live, faultsBefore: this.failedSites.length, values: [] });
  }

  #hear(listener: Listener, value: unknown): void {
    const { number, status, heard } = listener;
    heard.push(value);
    this.#change?.failure?.heard.push([listener, value]);
    if (status === 'refused')
      this.breaks(rules.NO_ORPHAN, 'a listener is still called after its subscribe threw, and nothing can end it');
    else if (this.#isOtherChanging)
      this.breaks(rules.STORES_APART, `a change in a fresh store calls listener ${number} of this one`);
    else if (status === 'ended') this.breaks(rules.ENDED_STAY_SILENT, `listener ${number} is called after its end`);
    this.#requireNotUndone(listener, value);
    this.changed();
  }

  #requireNotUndone({ number }: Listener, value: unknown): void {
    if (this.#undone.has(value))
      this.breaks(
        rules.UNDONE_STAY_SILENT,
        `listener ${number} hears ${String(value)}, which a failed transaction took back`,
      );
  }

  /** Judges the last change. A store may notify after its call has returned, so this waits for whatever comes next. */
  async #endStep(): Promise<void> {
    if (this.#change === undefined) return;
    const { listeners, faultsBefore, values, failure } = this.#change;
    this.#change = undefined;
    if (failure) {
      if (!this.adapter.get || !Object.is(await this.adapter.get(), failure.before)) return;
      for (const value of values) this.#undone.add(value);
      for (const [listener, value] of failure.heard) this.#requireNotUndone(listener, value);
      return;
    }
    const value = values.at(-1);
    const deaf = value && listeners.find(({ heard }) => !heard.includes(value));
    if (!deaf) return;
    const failed = this.failedSites.slice(faultsBefore);
    if (failed.length === 0)
      this.breaks(
        rules.HEARS_CHANGES,
        `a change is lost: ${deaf.number > LISTENERS ? 'a new listener' : `listener ${deaf.number}`} does not hear the next value that is set`,
      );
    else if (this.#deliversToAll && failed.every((site) => site === 'listener'))
      this.breaks(rules.ALL_HEAR, `listener ${deaf.number} misses the change in which another listener threw`);
  }
}
