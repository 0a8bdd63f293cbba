import { harnessOwn } from '../state/stand-ins.js';

/** How many resources of each site are held. */
export type Held = ReadonlyMap<string, number>;

export const NONE_HELD: Held = new Map();

/** The resources of one subject. */
export class Ledger {
  /** The number of acquisitions so far. */
  acquisitions = 0;
  readonly releasedTwice: string[] = [];
  readonly #held = new Map<string, number>();
  #watched: Map<number, { site: string; release: WeakRef<object> }> | undefined;

  /** `onRelease` is told which acquisition, counted from 0, is being released. */
  acquire(site: string, onRelease: (acquisition: number) => void): () => void {
    const acquisition = this.acquisitions++;
    let released = false;
    this.#add(site, 1);
    const release = (): void => {
      if (released) {
        this.releasedTwice.push(site);
        return;
      }
      released = true;
      this.#add(site, -1);
      this.#watched?.delete(acquisition);
      onRelease(acquisition);
    };
    this.#watched?.set(acquisition, { site, release: new WeakRef(release) });
    return harnessOwn(release);
  }

  /** Follows what is acquired from now on. The function returned counts what can no longer be released, after a collection. */
  watch(): () => Held {
    const watched = (this.#watched = new Map());
    return () => {
      const lost = new Map<string, number>();
      for (const { site, release } of watched.values()) if (!release.deref()) lost.set(site, (lost.get(site) ?? 0) + 1);
      return lost;
    };
  }

  held(): Held {
    return new Map([...this.#held].filter(([, count]) => count > 0));
  }

  #add(site: string, change: number): void {
    this.#held.set(site, (this.#held.get(site) ?? 0) + change);
  }
}
