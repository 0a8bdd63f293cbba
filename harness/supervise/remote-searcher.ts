import { CheckError } from '../base/check-error.js';
import type { SearchOptions } from '../base/options.js';
import type { Result, ResultError, Violation } from '../base/result.js';
import { type Finished, type Part, type Piece, type Searcher, STOPPED_EARLY } from '../coordinate/searcher.js';
import { blankResult } from '../results/blank-result.js';
import { amend } from '../results/conclude.js';
import { FATAL, readTrace, resultOfFatal } from './fatal.js';
import type { Caution, Listed } from './protocol.js';
import { reproduce, shrinkInFreshProcesses } from './shrink-in-fresh-processes.js';
import { TargetWorker } from './target-worker.js';
import type { WorkerPool } from './worker-pool.js';
import { WorkerEnded } from './worker-process.js';

const CONTAMINATED = 'A fault damaged module-level state, so the search of this target stopped there.';
const UNSHRUNK = 'This could not be shrunk or confirmed, since the trials for that damage their process.';

const contaminatedIn = ({ result }: Part): Violation | undefined =>
  result.violations.find(({ kind }) => kind === 'contaminated');

function asError(error: unknown): ResultError {
  if (error instanceof WorkerEnded)
    return { code: 'crashed', message: `The target ${error.message}, at no step that could be found.` };
  if (error instanceof CheckError) return { code: error.code, message: error.message };
  throw error;
}

/** Checks a target in a worker process, and takes a fresh one whenever a subject has damaged or ended the last. */
export class RemoteSearcher implements Searcher {
  readonly isRemote = true;
  readonly #worker: TargetWorker;
  #blank: Result;

  constructor(pool: WorkerPool, target: Listed, options: SearchOptions) {
    this.#worker = new TargetWorker(pool, target, options);
    this.#blank = blankResult(target.name, options);
  }

  async begin(): Promise<Part & { canFail: boolean }> {
    const part = { canFail: false, ...(await this.#survive((caution) => this.#worker.begin(caution))) };
    this.#blank = { ...part.result, notes: [] };
    return part;
  }

  async search(piece: Piece, timeLeft: number | undefined): Promise<Part> {
    const search = (isWary: boolean): Promise<Part> =>
      this.#survive((caution) => this.#worker.ask('search', piece, timeLeft, { ...caution, isWary }));
    const part = await search(false);
    const suspect = contaminatedIn(part);
    if (suspect === undefined) return part;
    this.#worker.dismiss();
    // The trial that was blamed is only the last before the damage was noticed.
    const confirmed = (await reproduce(this.#worker, suspect, 'as it is')) ? part : await search(true);
    this.#worker.dismiss();
    if (contaminatedIn(confirmed)) return { ...confirmed, result: amend(confirmed.result, [CONTAMINATED]) };
    const message =
      `Target "${this.#worker.target.name}" is not deterministic: ${suspect.message}, but not so in a fresh process.\n` +
      'Something outside the subject changes over time. Build everything inside create.';
    return {
      result: amend(this.#blank, [], { code: 'nondeterministic', message, scenario: suspect.found.scenario }),
      isLast: true,
    };
  }

  async finish(violation: Violation, time: number): Promise<Finished> {
    const isAborted = (): boolean => this.#worker.pool.signal?.aborted === true;
    try {
      if (violation.kind === 'contaminated' || violation.notes.includes(FATAL)) {
        if (isAborted()) return { violation };
        return await this.#storeByValue(await shrinkInFreshProcesses(this.#worker, violation, time));
      }
      const finished = await this.#finishOnce(violation, time);
      if (finished && 'violation' in finished) return finished;
      // Other steps, tried while shrinking, may have damaged the process.
      this.#worker.dismiss();
      const unshrunk = await this.#finishOnce(violation, 0);
      return unshrunk ?? (await this.#storeByValue({ ...violation, notes: [UNSHRUNK] }));
    } catch (error) {
      return isAborted() ? { violation: { ...violation, notes: [STOPPED_EARLY] } } : { error: asError(error) };
    }
  }

  async close(failedSites: string[]): ReturnType<Searcher['close']> {
    try {
      return await this.#worker.close(failedSites);
    } catch (error) {
      return { notes: [], ...(!this.#worker.pool.signal?.aborted && { error: asError(error) }) };
    } finally {
      this.#worker.dismiss();
    }
  }

  /** If the worker dies, another does the same with a trace, which tells what it died of. */
  async #survive(work: (caution: Caution) => Promise<Part>, traceFile?: string): Promise<Part> {
    try {
      return await work({ traceFile });
    } catch (error) {
      this.#worker.dismiss();
      if (!(error instanceof WorkerEnded)) return { result: amend(this.#blank, [], asError(error)), isLast: true };
      if (this.#worker.pool.signal?.aborted) return { result: this.#blank, isLast: true };
      if (traceFile) return { result: resultOfFatal(this.#blank, readTrace(traceFile), error), isLast: true };
      const part = await this.#survive(work, this.#worker.pool.traceFile());
      const note = `Once, the target ${error.message}. The same scenarios did not do so in a fresh process.`;
      return part.isLast || error.kind === 'hang'
        ? part
        : { ...part, result: amend(part.result, [], { code: 'nondeterministic', message: note }) };
    }
  }

  async #finishOnce(violation: Violation, time: number): Promise<Finished | undefined> {
    try {
      return await this.#worker.ask('finish', violation, time);
    } catch (error) {
      this.#worker.dismiss();
      if (error instanceof WorkerEnded) return undefined;
      throw error;
    }
  }

  async #storeByValue(violation: Violation): Promise<Finished> {
    return { violation: await this.#worker.ask('storeByValue', violation) };
  }
}
