import { CheckError } from '../base/check-error.js';
import type { SearchOptions } from '../base/options.js';
import type { Opening } from '../survey/opening.js';
import type { Answer, Caution, Listed, Services } from './protocol.js';
import type { WorkerPool } from './worker-pool.js';
import type { WorkerProcess } from './worker-process.js';

// A worker sends word several times a second, unless a subject keeps its thread.
const SILENCE_MS = 2500;

/** The worker process that checks one target. Once it is dismissed, a fresh one takes its place when needed. */
export class TargetWorker {
  readonly pool: WorkerPool;
  readonly target: Listed;
  /** How each of its processes begins. */
  opening: Opening = {};
  readonly #options: SearchOptions;
  readonly #silence: number;
  #process: WorkerProcess | undefined;

  constructor(pool: WorkerPool, target: Listed, options: SearchOptions) {
    this.pool = pool;
    this.target = target;
    this.#options = options;
    this.#silence = SILENCE_MS + (options.timeout ?? target.defaults.timeout ?? 0);
  }

  async begin(caution: Caution): Answer<'begin'> {
    this.#process = await this.pool.take(this.target.file);
    await this.pool.noteLoaded(this.#process, this.target.file);
    return this.ask('begin', this.target.name, this.#options, this.pool.began, this.opening, caution);
  }

  async ask<Service extends keyof Services>(
    service: Service,
    ...args: Parameters<Services[Service]>
  ): Promise<Awaited<Answer<Service>>> {
    if (this.#process === undefined) {
      const { result, isLast } = await this.begin({ traceFile: this.pool.traceFile() });
      if (isLast)
        throw new CheckError(result.error?.code ?? 'interrupted', result.error?.message ?? 'The check was stopped.');
    }
    return this.#process!.ask(this.#silence, service, ...args);
  }

  async close(failedSites: string[]): Answer<'close'> {
    if (this.#process === undefined) return { notes: [] };
    await this.pool.noteUnmatched(this.#process, this.target.name);
    await this.pool.noteLoaded(this.#process, this.target.file);
    return this.ask('close', failedSites);
  }

  dismiss(): void {
    if (this.#process) this.pool.dismiss(this.#process);
    this.#process = undefined;
  }
}
