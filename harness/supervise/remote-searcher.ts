import { CheckError } from '../base/check-error.js';
import type { SearchOptions } from '../base/options.js';
import { now } from '../base/real-time.js';
import type { Result, ResultError, Violation } from '../base/result.js';
import { coverAny } from '../base/sites.js';
import {
  type Begun,
  type Finished,
  type Part,
  type Piece,
  type Searcher,
  STOPPED_EARLY,
} from '../coordinate/searcher.js';
import { blankResult } from '../results/blank-result.js';
import { costsProcess } from '../base/fatal.js';
import { amend } from '../results/conclude.js';
import { gapOf } from '../results/gap-messages.js';
import { withGaps, type Witnessed } from '../results/gaps.js';
import type { Opening } from '../survey/opening.js';
import { readTrace, resultOfFatal } from './fatal.js';
import type { Caution, Listed } from './protocol.js';
import { reproduce, shrinkInFreshProcesses } from './shrink-in-fresh-processes.js';
import { TargetWorker } from './target-worker.js';
import type { WorkerPool } from './worker-pool.js';
import { WorkerEnded } from './worker-process.js';

const CONTAMINATED = 'A failure damaged module-level state, so the search of this target stopped there.';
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
  /** The sites at which a fault costs the process, and is no violation. */
  readonly #spared: string[] = [];

  constructor(pool: WorkerPool, target: Listed, options: SearchOptions) {
    this.#worker = new TargetWorker(pool, target, options);
    this.#blank = blankResult(target.name, options);
  }

  async begin(): Promise<Begun> {
    const first = await this.#begin({});
    this.#blank = { ...first.result, violations: [], notes: [] };
    // Steps that fail after another has thrown may work before it.
    const part = first.opening && !contaminatedIn(first) ? await this.#begin({ steps: first.opening }) : first;
    const suspect = contaminatedIn(part);
    if (suspect === undefined) return first;
    this.#worker.dismiss();
    this.#worker.opening = { steps: part.opening!, isAll: true };
    const isConfirmed = await reproduce(this.#worker, suspect, 'as it is');
    return { ...this.#verdictOn(isConfirmed ? part : undefined, suspect), canFail: true };
  }

  async search(piece: Piece, timeLeft: number | undefined): Promise<Part> {
    const started = now();
    const part = await this.#searchOnce({ ...piece, spared: this.#spared }, timeLeft);
    const { violations, tolerated = [] } = part.result;
    const costly: Witnessed | undefined = violations.find((each) => costsProcess(each) && each.fault);
    const accepting = tolerated.findIndex(({ what, sites }) => what === costly?.kind && coverAny(sites, costly.site));
    if (!costly || (!costly.gap && accepting < 0)) return part;
    const site = costly.fault!.secondSite ?? costly.site;
    this.#spared.push(site);
    const { result, isLast } = await this.search(piece, timeLeft && timeLeft - (now() - started));
    if (accepting >= 0 && result.tolerated) result.tolerated[accepting]!.count++;
    const note = `A fault at "${site}" damages or ends the process, so that site was not failed again.`;
    return { result: amend(accepting < 0 ? withGaps(result, [gapOf(costly.gap!, costly)]) : result, [note]), isLast };
  }

  async finish(violation: Violation, time: number): Promise<Finished> {
    const isAborted = (): boolean => this.#worker.pool.signal?.aborted === true;
    try {
      if (costsProcess(violation)) {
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

  async #begin(opening: Opening): Promise<Begun> {
    this.#worker.dismiss();
    this.#worker.opening = opening;
    return { canFail: false, ...(await this.#survive((caution) => this.#worker.begin(caution))) };
  }

  async #searchOnce(piece: Piece, timeLeft: number | undefined): Promise<Part> {
    const search = (isWary: boolean): Promise<Part> =>
      this.#survive((caution) => this.#worker.ask('search', piece, timeLeft, { ...caution, isWary }));
    const part = await search(false);
    const suspect = contaminatedIn(part);
    if (suspect === undefined) return part;
    this.#worker.dismiss();
    // The trial that was blamed is only the last before the damage was noticed.
    if (await reproduce(this.#worker, suspect, 'as it is')) return this.#verdictOn(part, suspect);
    const wary = await search(true);
    const culprit = contaminatedIn(wary);
    this.#worker.dismiss();
    // The steps before a throw, which run on the same subject, may have done it.
    const isCleared = culprit && !culprit.fault && !(await reproduce(this.#worker, culprit, 'as it is'));
    return wary.result.error ? wary : this.#verdictOn(isCleared ? undefined : wary, suspect);
  }

  /** `confirmed` is what a fresh process made of the damage that was suspected. */
  #verdictOn(confirmed: Part | undefined, suspect: Violation): Part {
    if (confirmed && contaminatedIn(confirmed))
      return { ...confirmed, result: amend(confirmed.result, [CONTAMINATED]) };
    const message =
      `Target "${this.#worker.target.name}" is not deterministic: ${suspect.message}, but not so in a fresh process.\n` +
      'Something outside the subject changes over time. Build everything inside create.';
    return {
      result: amend(this.#blank, [], { code: 'nondeterministic', message, scenario: suspect.found.scenario }),
      isLast: true,
    };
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
