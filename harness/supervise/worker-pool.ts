import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CheckError } from '../base/check-error.js';
import type { InstrumentRequest } from '../instrument/selection/flags.js';
import type { Listed } from './protocol.js';
import type { Control } from './request.js';
import { WorkerEnded, WorkerProcess } from './worker-process.js';

// A spec may compile a great deal, or start a database.
const LOADING_MS = 120_000;

function temporaryRoot(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'panic-check-'));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new CheckError(
      'usage',
      `Nothing can be made in ${tmpdir()} (${code}). Point TMPDIR at a directory that can be written.`,
    );
  }
}

/** The worker processes of one run of the command, and the temporary directory that they share. */
export class WorkerPool {
  readonly signal: AbortSignal | undefined;
  /** All workers start their subjects at this date. */
  readonly began = Date.now();
  readonly #instrument: InstrumentRequest | undefined;
  readonly #onLoaded: Control['onLoaded'];
  readonly #root = temporaryRoot();
  readonly #workers = new Set<WorkerProcess>();
  /** The one that listed the targets, if it holds a single file and so can check one of them. */
  #lister: { file: string; worker: WorkerProcess } | undefined;
  #unmatched: string[] | undefined;
  /** For each target, the patterns that its workers have matched. */
  readonly #matched = new Map<string, string[]>();
  /** Until the targets are listed there is nothing to report, so an abort need not wait for it. */
  #isListed = false;
  #traces = 0;
  readonly #abort = (): void => this.#workers.forEach((worker) => (this.#isListed ? worker.abort() : worker.kill()));
  readonly #cleanUp = (): void => {
    WorkerProcess.dropUnused();
    for (const worker of this.#workers) worker.kill();
    rmSync(this.#root, { recursive: true, force: true, maxRetries: 3 });
  };

  constructor(instrument: InstrumentRequest | undefined, { signal, onLoaded }: Control) {
    this.#instrument = instrument;
    this.#onLoaded = onLoaded;
    this.signal = signal;
    signal?.addEventListener('abort', this.#abort);
    process.on('exit', this.#cleanUp);
  }

  /** The targets that some spec files export. */
  async list(files: string[]): Promise<Listed[]> {
    const { worker, listed } = await this.#load(files);
    await this.noteUnmatched(worker);
    this.#isListed = true;
    if (files.length === 1) this.#lister = { file: files[0]!, worker };
    else this.dismiss(worker);
    return listed;
  }

  /** A worker that has loaded this file and run nothing. */
  async take(file: string): Promise<WorkerProcess> {
    if (this.signal?.aborted) throw new CheckError('interrupted', 'The check was stopped.');
    const lister = this.#lister;
    if (lister?.file !== file) return (await this.#load([file])).worker;
    this.#lister = undefined;
    return lister.worker;
  }

  dismiss(worker: WorkerProcess): void {
    worker.dismiss();
    this.#workers.delete(worker);
  }

  traceFile(): string {
    return join(this.#root, `trace-${++this.#traces}.json`);
  }

  /** A module may be loaded late, or by one spec alone, so only what no worker has seen is unmatched. */
  async noteUnmatched(worker: WorkerProcess, target?: string): Promise<void> {
    if (!this.#instrument) return;
    const patterns = await worker.ask(LOADING_MS, 'unmatched');
    this.#unmatched = patterns.filter((pattern) => this.#unmatched?.includes(pattern) ?? true);
    if (target === undefined) return;
    const isMatched = (pattern: string): boolean =>
      !patterns.includes(pattern) || (this.#matched.get(target)?.includes(pattern) ?? false);
    this.#matched.set(target, this.#instrument.patterns.filter(isMatched));
  }

  async noteLoaded(worker: WorkerProcess, spec: string): Promise<void> {
    this.#onLoaded?.(spec, await worker.ask(LOADING_MS, 'loadedFiles'));
  }

  /** What a run of this target alone must instrument. The other patterns would match nothing there. */
  instrumentFor(target: string): InstrumentRequest | undefined {
    const patterns = this.#matched.get(target);
    return patterns && { ...this.#instrument!, patterns };
  }

  refuseUnmatched(): void {
    if (!this.#unmatched?.length || this.signal?.aborted) return;
    throw new CheckError(
      'usage',
      `--instrument ${this.#unmatched.map((pattern) => `"${pattern}"`).join(', ')} matches nothing that was loaded.\n` +
        'Give the name of a package that a spec imports, or a glob relative to the working directory.',
    );
  }

  close(): void {
    this.signal?.removeEventListener('abort', this.#abort);
    process.off('exit', this.#cleanUp);
    this.#cleanUp();
  }

  async #load(files: string[]): Promise<{ worker: WorkerProcess; listed: Listed[] }> {
    const worker = WorkerProcess.take();
    this.#workers.add(worker);
    try {
      return { worker, listed: await worker.ask(LOADING_MS, 'load', files, this.#instrument, this.#root) };
    } catch (error) {
      this.dismiss(worker);
      if (!(error instanceof WorkerEnded)) throw error;
      if (this.signal?.aborted) throw new CheckError('interrupted', 'Stopped while the specs were being loaded.');
      const spec = files.length === 1 ? files[0] : 'A spec file';
      throw new CheckError(
        'usage',
        `${spec} ${error.message}, while it is being loaded. A spec should only describe targets.`,
      );
    }
  }
}
