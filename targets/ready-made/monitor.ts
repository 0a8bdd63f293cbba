import { type BrokenRule, BrokenRules } from '../../harness/base/broken-rules.js';
import type { Environment } from '../../harness/environment/environment.js';
import { environmentOf, type Faults } from '../../harness/environment/faults.js';

export type Rule = Omit<BrokenRule, 'message'>;

/** What every factory of an async maker may return beside its own functions. */
export interface Closable {
  /** Called last, for every subject. */
  close?(): unknown;
}

/** Makes the calls of one subject, and notes the rules that they break. */
export abstract class Monitor<Adapter extends Closable> {
  /** What the factory returned. */
  adapter!: Adapter;
  protected readonly faults: Faults;
  protected readonly environment: Environment;
  /** How many calls have not settled. */
  protected pending = 0;
  /** The first of each kind, so that one which is tolerated hides no other. */
  readonly #broken = new Map<string, BrokenRule>();
  #onChange: (() => void) | undefined;

  constructor(faults: Faults) {
    this.faults = faults;
    this.environment = environmentOf(faults);
  }

  /** What the factory gets. */
  abstract get kit(): object;

  /** What reports show as the state. */
  state(): unknown {
    return { pending: this.pending };
  }

  breaks(rule: Rule, message: string): void {
    if (!this.#broken.has(rule.kind)) this.#broken.set(rule.kind, { ...rule, message });
  }

  throwIfBroken(): void {
    if (this.#broken.size > 0) throw new BrokenRules([...this.#broken.values()]);
  }

  async close(): Promise<void> {
    // It may rightly wait for the calls that hang, and those have been reported.
    if (this.pending > 0) Promise.resolve(this.adapter.close?.()).catch(() => {});
    else await this.adapter.close?.();
  }

  protected forgetBroken(): void {
    this.#broken.clear();
  }

  /** The site of each fault so far. */
  protected get failedSites(): readonly string[] {
    return this.environment.injector.failedSites ?? [];
  }

  /** Has `waitFor` look again. */
  protected changed(): void {
    this.#onChange?.();
  }

  /** Lets time pass until something holds, or for this long. */
  protected async waitFor(holds: () => boolean, milliseconds: number): Promise<boolean> {
    if (holds()) return true;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      timer = setTimeout(resolve, milliseconds);
      this.#onChange = (): void => {
        if (holds()) resolve();
      };
    });
    clearTimeout(timer);
    this.#onChange = undefined;
    return holds();
  }

  /** For work that a call leaves behind, which gets as long as it does after a step. */
  protected soon(holds: () => boolean): Promise<boolean> {
    return this.waitFor(holds, this.environment.simulation.settle + 1);
  }
}

/** Resolves once the promises that can settle have. */
export function quiet(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
