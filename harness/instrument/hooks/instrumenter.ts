import { PROBES } from '../../source/probes-name.js';
import type { InstrumentRequest, InstrumentSettings } from '../selection/flags.js';
import { Selection } from '../selection/patterns.js';
import { instrumentSource, withInlineMap } from '../transform/instrument-source.js';

/** What every loader hook shares. */
export class Instrumenter {
  readonly #selection: Selection;
  readonly #sites: InstrumentRequest['sites'];

  constructor({ patterns, sites, root }: InstrumentSettings) {
    this.#selection = new Selection(patterns, root);
    this.#sites = sites;
  }

  selects(path: string): boolean {
    return this.#selection.has(path);
  }

  /** A file may pass through more than one hook. Only the first changes it. */
  instrument(source: string, path: string): string {
    if (source.includes(`${PROBES}.register(`)) return source;
    return withInlineMap(instrumentSource(source, path, this.#sites));
  }
}
