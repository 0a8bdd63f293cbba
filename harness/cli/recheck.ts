import { realpathSync } from 'node:fs';
import { escapeUnprintable } from '../../reports/describe/printable.js';
import { toReport } from '../../reports/report.js';
import { CheckError } from '../base/check-error.js';
import type { Result, Status } from '../base/result.js';
import { toFlags } from '../instrument/selection/flags.js';
import { accept } from '../stored/baseline.js';
import { readBaseline } from '../stored/baseline-file.js';
import { replaySpecs } from '../supervise/replay-specs.js';
import type { Request } from '../supervise/request.js';
import { runSpecs } from '../supervise/run-specs.js';
import { prepareDelivery } from './delivery.js';
import type { CheckPlan } from './plan-check.js';
import type { Terminal } from './terminal.js';
import { underControl } from './under-control.js';
import { withCorpus } from './with-corpus.js';

/** What `--watch` knows of each spec between checks: its results, and the files that it loads. */
export class Recheck {
  readonly #terminal: Terminal;
  /** A spec is missing until a check of it has come to its end. */
  readonly #loaded = new Map<string, Set<string>>();
  #results: Result[] = [];

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  get loadedFiles(): string[] {
    return [...this.#loaded.values()].flatMap((files) => [...files]);
  }

  forgetLoadedFiles(): void {
    this.#loaded.clear();
  }

  /** Checks the specs that these files touch, and reports on all. Nothing if they touch none. */
  async run({ flags, request, scope }: CheckPlan, changed: string[], stop: AbortSignal): Promise<Status | undefined> {
    const { files, targets, options, instrument } = request;
    const isGone =
      [...this.#loaded.keys()].filter((file) => !files.includes(file) && this.#loaded.delete(file)).length > 0;
    const isTouched = (file: string): boolean =>
      !this.#loaded.has(file) || changed.some((path) => this.#loaded.get(file)!.has(path));
    if (!isGone && !files.some(isTouched)) return undefined;
    // The names that these flags give may be in any spec.
    const touched = targets || options.operations ? files : files.filter(isTouched);
    for (const file of touched) this.#loaded.delete(file);
    const deliver = prepareDelivery(flags, files, this.#terminal, scope);

    const earlier = this.#results.filter(({ file }) => touched.includes(file!));
    const stored = accept(flags.baseline ? readBaseline(flags.baseline, { mayBeMissing: false }) : [], earlier);
    const stillFailing = await this.#replay(stored, request);
    if (stop.aborted) return undefined;
    const allowsUnusedPatterns = request.allowsUnusedPatterns || touched.length < files.length;
    const found = touched.length > 0 ? await this.#search({ ...request, files: touched, allowsUnusedPatterns }) : [];

    // A search with a new seed may miss what the stored steps have just shown.
    const worst = (result: Result): Result =>
      (result.status === 'passed' && stillFailing.find(({ target }) => target === result.target)) || result;
    this.#results = files.flatMap((spec) =>
      (touched.includes(spec) ? found.map(worst) : this.#results).filter(({ file }) => file === spec),
    );
    return deliver({ ...toReport(this.#results), ...(instrument && { flags: toFlags(instrument) }) });
  }

  async #search(request: Request): Promise<Result[]> {
    const loaded = new Map(request.files.map((file) => [file, new Set([realpathSync(file)])]));
    const onLoaded = (spec: string, paths: string[]): void => paths.forEach((path) => loaded.get(spec)!.add(path));
    const { targets: results } = await withCorpus(request, this.#terminal, (full) =>
      underControl(this.#terminal, (control) => runSpecs(full, { ...control, onLoaded })),
    );
    for (const [file, paths] of loaded) this.#loaded.set(file, paths);
    return results;
  }

  /** Says at once what has become of the violations that were open, and gives the results that still have one. */
  async #replay(earlier: Result[], { instrument, options }: Request): Promise<Result[]> {
    const stored = earlier
      .map((result) => ({ ...result, violations: result.violations.filter(({ accepted }) => !accepted) }))
      .filter(({ violations }) => violations.length > 0);
    if (stored.length === 0) return [];
    let replayed: Result[];
    try {
      ({ targets: replayed } = await underControl(this.#terminal, (control) =>
        replaySpecs(stored, instrument, options.verbose, control),
      ));
    } catch (error) {
      // A target is gone or a spec does not load, and the search will say so.
      if (error instanceof CheckError) return [];
      throw error;
    }
    for (const { target, status, violations } of replayed) {
      const failing = [...new Set(violations.map(({ operation }) => operation))].join(', ');
      const line = failing ? `Still fails: ${target} › ${failing}` : `The stored steps pass now: ${target}`;
      if (status !== 'error') this.#terminal.stderr.write(`${escapeUnprintable(line)}\n`);
    }
    return replayed.filter(({ violations }) => violations.length > 0);
  }
}
