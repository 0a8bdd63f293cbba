import type { Faults } from '../../harness/environment/faults.js';
import { describeError } from '../../harness/state/describe-error.js';
import type { Memo, MemoKit, MemoOptions } from './memo.js';
import { Monitor, type Rule } from './monitor.js';
import { show } from './rules.js';

export const KEYS = ['a', 'b', 'c'];

// How long a probe waits for a value.
const WAIT_MS = { virtual: 600_000, real: 1500 };
// The first call may load, and a cache may store its value only after it has answered.
const CALLS_TO_KEEP = 3;

const USE_LOAD =
  '"get" must give what the "load" of the kit gives for that one key. If "load" must not return a promise, set { sync: true }.';

const OWN_VALUE: Rule = {
  kind: 'invariant',
  about: 'own value',
  hint: 'Store the key together with its value, after the load has succeeded.',
  cure: USE_LOAD,
};
const FORGETS_FAILURES: Rule = {
  kind: 'invariant',
  about: 'forgets failures',
  hint: 'Drop the entry of a load that throws or rejects. If failures are kept on purpose, set { keepsFailures: true }.',
  cure: USE_LOAD,
};
const KEEPS_VALUES: Rule = {
  kind: 'invariant',
  about: 'keeps values',
  hint: 'When a load throws or rejects, reset whatever tells later calls not to store their value.',
};
const SETTLES: Rule = {
  kind: 'hang',
  about: 'settles',
  hint: 'When a load throws or rejects, take it out of those in flight, and reject all who wait for it.',
  cure: USE_LOAD,
};

const valueOf = (key: unknown): string => `value of ${String(key)}`;

export class MemoMonitor<Adapter extends Memo> extends Monitor<Adapter> {
  readonly #options: MemoOptions;
  readonly #failed = new Set<string>();
  #loads = 0;

  constructor(faults: Faults, options: MemoOptions) {
    super(faults);
    this.#options = options;
  }

  get kit(): MemoKit<boolean> {
    const load = (key: string): string | Promise<string> => {
      this.#loads++;
      return this.#options.sync ? valueOf(key) : Promise.resolve(valueOf(key));
    };
    return { load: this.faults.wrap('load', load), faults: this.faults };
  }

  async get(key: string): Promise<void> {
    this.pending++;
    try {
      const value = await this.adapter.get(key);
      if (value !== valueOf(key))
        this.breaks(OWN_VALUE, `get("${key}") gives ${show(value)}, not ${show(valueOf(key))}`);
    } catch (error) {
      // Faults fire only in the step under trial, so a failure in any other has been kept.
      if (this.failedSites.length > 0 && this.environment.injector.armed) {
        this.#failed.add(key);
        throw error;
      }
      if (this.failedSites.length === 0)
        this.breaks(FORGETS_FAILURES, `get("${key}") fails, though no load did: ${describeError(error)}`);
      else if (!this.#options.keepsFailures || !this.#failed.has(key))
        this.breaks(
          FORGETS_FAILURES,
          `a failure is kept: a later get("${key}") fails too, with ${describeError(error)}`,
        );
    } finally {
      this.pending--;
      this.changed();
    }
  }

  /** The keys that failed come first, since another key may push out what they left. */
  async probe(buildFresh: (faults: Faults) => Promise<MemoMonitor<Adapter>>): Promise<void> {
    const keys = [...new Set([...[...this.#failed].reverse(), ...KEYS])];
    for (const key of keys) if (!(await this.#settles(key))) return;
    // A cache whose own store has failed may rightly go without it.
    if (this.failedSites.length === 0 || this.failedSites.some((site) => site !== 'load')) return;
    const key = keys[0]!;
    if (await this.#keeps(key)) return;
    // Some only share the loads that overlap, and never keep a value.
    const fresh = await buildFresh(this.faults);
    if (await fresh.#keeps(key))
      this.breaks(KEEPS_VALUES, `values are no longer kept: each later get("${key}") loads again`);
    await fresh.close();
  }

  async #settles(key: string): Promise<boolean> {
    void this.get(key);
    if (await this.waitFor(() => this.pending === 0, WAIT_MS[this.environment.isVirtual ? 'virtual' : 'real']))
      return true;
    this.breaks(SETTLES, `a key is stuck: a later get("${key}") never settles`);
    return false;
  }

  /** Whether one of a few calls in a row needs no load. */
  async #keeps(key: string): Promise<boolean> {
    for (let left = CALLS_TO_KEEP; left > 0; left--) {
      const loads = this.#loads;
      if (!(await this.#settles(key))) return false;
      if (this.#loads === loads) return true;
    }
    return false;
  }
}
