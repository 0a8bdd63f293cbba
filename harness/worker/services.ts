import { setFlagsFromString } from 'node:v8';
import { CheckError } from '../base/check-error.js';
import { type SearchOptions, withDefaults } from '../base/options.js';
import type { Violation } from '../base/result.js';
import type { Piece } from '../coordinate/searcher.js';
import { type AnyTarget, DESCRIPTION } from '../describe/description.js';
import { routeBuiltIns } from '../environment/patch-process.js';
import { ambient } from '../faults/ambient.js';
import { installFileHooks } from '../files/hooks.js';
import type { InstrumentRequest } from '../instrument/selection/flags.js';
import { unfit } from '../results/unfit.js';
import { runPlan } from '../run/driver.js';
import type { Host } from '../run/setup.js';
import { LONG } from '../scenario/scenario.js';
import { LocalSearcher } from '../searchers/local-searcher.js';
import { reproduceDamage } from '../shrink/reproduce-damage.js';
import type { Answer, Caution, Listed, Services } from '../supervise/protocol.js';
import type { Opening } from '../survey/opening.js';
import { loadConfig } from './load-config.js';
import { loadSpec } from './load-spec.js';
import { loadedFiles } from './loaded-files.js';
import { Tracer } from './tracer.js';

export class WorkerServices implements Services {
  readonly #host: Host;
  readonly #targets = new Map<string, { target: AnyTarget; file: string }>();
  #searcher: LocalSearcher | undefined;
  /** The spec that is being loaded, or was last. */
  loading = '';

  constructor(host: Host) {
    this.#host = host;
  }

  async load(files: string[], instrument: InstrumentRequest | undefined, temporaryRoot: string): Answer<'load'> {
    process.env.PANIC_CHECK_TMP = temporaryRoot;
    installFileHooks();
    routeBuiltIns();
    if (instrument) (await import('../instrument/install.js')).installInstrumentation(instrument);
    const listed: Listed[] = [];
    for (const file of files) {
      this.loading = file;
      for (const [name, target] of await loadSpec(file)) {
        const known = this.#targets.get(target.name);
        if (known?.target === target) continue;
        if (known) {
          const where = known.file === file ? `both in ${file}` : `in ${known.file} and ${file}`;
          throw new CheckError(
            'usage',
            `Two targets are named "${target.name}", ${where}. Give each a name of its own.`,
          );
        }
        this.#targets.set(target.name, { target, file });
        const operations = target[DESCRIPTION].operations.map((operation) => operation.name);
        const { seed: _seed, ...defaults } = withDefaults(target[DESCRIPTION].defaults, { seed: 0 });
        listed.push({ file, export: name, name: target.name, operations, defaults });
      }
    }
    return listed;
  }

  loadConfig(file: string): Answer<'loadConfig'> {
    this.loading = file;
    return loadConfig(file);
  }

  async loadedFiles(): Answer<'loadedFiles'> {
    return loadedFiles();
  }

  async unmatched(): Answer<'unmatched'> {
    return ambient.instrumentation?.unmatched() ?? [];
  }

  async begin(
    name: string,
    options: SearchOptions,
    began: number,
    opening: Opening,
    caution: Caution,
  ): Answer<'begin'> {
    const description = this.#targets.get(name)?.target[DESCRIPTION];
    if (!description) throw new CheckError('usage', `Target "${name}" is not there each time its spec is loaded.`);
    const refusal = unfit(description, options);
    if (refusal) return { result: refusal, isLast: true, canFail: false };
    // Long scenarios leave large garbage, and V8 lets the heap grow to four times what is alive.
    // Not for every check, since a changed flag makes Node compile its own modules afresh.
    if (options.time !== undefined || (options.steps ?? 0) > LONG) setFlagsFromString('--heap-growing-percent=50');
    const searcher = (this.#searcher = new LocalSearcher(description, options, { ...this.#host, began }));
    return this.#cautiously(caution, () => searcher.begin(opening));
  }

  search(piece: Piece, timeLeft: number | undefined, caution: Caution): Answer<'search'> {
    return this.#cautiously(caution, () => this.#searcher!.search(piece, timeLeft));
  }

  finish(violation: Violation, time: number): Answer<'finish'> {
    if (violation.kind === 'hang') this.#searcher!.session.hangs.distrust();
    return this.#searcher!.finish(violation, time);
  }

  reproduce(violation: Violation, how: 'as it is' | 'simpler', traceFile: string): Answer<'reproduce'> {
    const { session, shrinking } = this.#searcher!;
    return this.#cautiously({ traceFile }, async (tracer) => {
      const found = await runPlan(session, () => reproduceDamage(session, shrinking, violation, how === 'simpler'));
      return found?.fault ? { ...found, stack: tracer!.stack, failures: tracer!.failures } : found;
    });
  }

  async storeByValue(violation: Violation): Answer<'storeByValue'> {
    return this.#searcher!.unconfirmed(violation);
  }

  async close(failedSites: string[]): Answer<'close'> {
    return (await this.#searcher?.close(failedSites)) ?? { notes: [] };
  }

  async #cautiously<T>({ traceFile, isWary = false }: Caution, work: (tracer?: Tracer) => Promise<T>): Promise<T> {
    const searcher = this.#searcher!;
    searcher.session.module.isWary = isWary;
    if (traceFile === undefined) return work();
    // The silence that the parent met may have been a plain loop, which need not cost another process.
    searcher.session.hangs.distrust();
    const tracer = new Tracer(searcher.session, traceFile, () => searcher.scenario);
    try {
      return await work(tracer);
    } finally {
      tracer.stop();
    }
  }
}
