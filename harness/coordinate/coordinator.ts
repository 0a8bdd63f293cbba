import type { Corpus, Progress } from '../base/options.js';
import { now } from '../base/real-time.js';
import type { Gap, Replay, Report, Result, Violation } from '../base/result.js';
import { blockCount, turnsOf } from '../plan/blocks.js';
import { withCauses } from '../results/causes.js';
import { amend, conclude, judgedFailures, pointsCure } from '../results/conclude.js';
import { gapOf } from '../results/gap-messages.js';
import { decideGaps, gapKey, isSuperseded, withGaps, type Witnessed } from '../results/gaps.js';
import { mergeResults } from '../results/merge.js';
import type { Part, Piece, Searcher } from './searcher.js';

export interface Instructions {
  /** Run these in place of a search. */
  replays?: readonly Replay[] | undefined;
  /** `offset` differs from target to target, so that small targets do not all fall to the first shard. */
  shard?: (NonNullable<Report['shard']> & { offset: number }) | undefined;
  /** After this many milliseconds the search ends with what it has, and shrinking is brief. */
  timeLimit?: number | undefined;
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Told of what a later run should start from. */
  onKept?: ((kept: Corpus) => void) | undefined;
  /** Told how long each searcher has worked on the target. */
  onWorked?: ((target: string, seconds: number) => void) | undefined;
}

// For each violation. Shrinking is bounded by work first, so that its result does not depend on the machine.
const SHRINKING_MS = 10_000;
const SHRINKING_AFTER_ABORT_MS = 200;

/** The check of one target. Any number of searchers may share it, and the result is the same. */
export class Coordinator {
  readonly #instructions: Instructions;
  #merged: Result | undefined;
  #canFail = false;
  #deadline: number | undefined;
  #searchers = 0;
  /** Pieces are numbered as they are handed out, and merged in that order. */
  #handedOut = 0;
  #mergedCount = 0;
  readonly #waiting = new Map<number, Part>();
  /** The number of the piece at which the search ended early. */
  #last = Number.POSITIVE_INFINITY;
  #isInterrupted = false;

  constructor(instructions: Instructions) {
    this.#instructions = instructions;
  }

  /** Whether one more searcher would find something to do. */
  get hasWork(): boolean {
    return this.#merged === undefined
      ? !this.#instructions.signal?.aborted
      : this.#pieceAt(this.#handedOut) !== undefined;
  }

  /** Takes pieces until there are none. The last searcher to finish also shrinks. */
  async join(searcher: Searcher): Promise<void> {
    const began = now();
    this.#searchers++;
    try {
      await this.#search(searcher);
      if (--this.#searchers === 0) await this.#finish(searcher);
    } finally {
      const operations = Object.values(this.#merged?.operations ?? {});
      const { notes, error, sites } = await searcher.close(
        operations.flatMap(({ points }) => points.map(({ site }) => site)),
      );
      if (this.#merged) this.#merged = amend(this.#merged, notes, error);
      if (this.#merged && sites) this.#merged = mergeResults([this.#merged, { ...emptied(this.#merged), sites }]);
      if (this.#merged) this.#instructions.onWorked?.(this.#merged.target, (now() - began) / 1000);
    }
  }

  result(): Result {
    const { replays, shard, timeLimit } = this.#instructions;
    const merged: Result = { ...withCauses(this.#merged!), ...(replays && { replayed: true }) };
    if (this.#isInterrupted) {
      const message = `The check of "${merged.target}" was stopped before its end, so it may have missed violations.`;
      return amend(decideGaps(merged, false), [], { code: 'interrupted', message });
    }
    if (replays) return concludeReplay(decideGaps(merged, false), this.#canFail);
    if (shard) return merged;
    const isCut =
      timeLimit !== undefined &&
      !merged.error &&
      merged.scenarios < merged.settings.runs &&
      this.#last === Number.POSITIVE_INFINITY;
    const note = `The time for this target ran out after ${merged.scenarios} of ${merged.settings.runs} scenarios. Give --runs to lift the limit.`;
    return conclude(amend(merged, isCut ? [note] : []));
  }

  async #search(searcher: Searcher): Promise<void> {
    const { result, isLast, canFail } = await searcher.begin();
    if (this.#merged === undefined) {
      const { time } = result.settings;
      [this.#merged, this.#canFail] = [result, canFail];
      const limit = time ?? this.#instructions.timeLimit;
      this.#deadline = limit === undefined || this.#instructions.replays ? undefined : now() + limit;
    } else if (isLast) this.#merged = amend(this.#merged, [], result.error);
    if (isLast) this.#last = -1;
    for (let searching = this.#handOut(searcher); searching; ) {
      const { number, part } = await searching;
      if (part.isLast) this.#last = Math.min(this.#last, number);
      // A worker goes on while this process merges. One in this process would wait its turn anyway.
      if (searcher.isRemote) searching = this.#handOut(searcher);
      this.#add(number, part);
      if (!searcher.isRemote) searching = this.#handOut(searcher);
    }
    if (this.#instructions.signal?.aborted) this.#isInterrupted = true;
  }

  #handOut(searcher: Searcher): Promise<{ number: number; part: Part }> | undefined {
    const piece = this.#pieceAt(this.#handedOut);
    if (piece === undefined) return undefined;
    const number = this.#handedOut++;
    return searcher.search(piece, this.#deadline && this.#deadline - now()).then((part) => ({ number, part }));
  }

  #pieceAt(number: number): Piece | undefined {
    const { replays, shard, signal } = this.#instructions;
    if (number > this.#last || signal?.aborted || now() >= (this.#deadline ?? Number.POSITIVE_INFINITY))
      return undefined;
    if (replays) return replays[number] && { replay: replays[number], index: number };
    const { settings } = this.#merged!;
    const blocks = turnsOf(number, settings)
      .map((turn) => (shard ? turn * shard.count + ((shard.index - 1 + shard.offset) % shard.count) : turn))
      .filter((block) => block < blockCount(settings));
    return blocks.length > 0 ? { blocks } : undefined;
  }

  #add(number: number, part: Part): void {
    this.#waiting.set(number, part);
    // As they were found, since unlike shrunk steps they hold the seeds of their arguments.
    const failures = part.result.violations.flatMap(({ replay, gap }: Witnessed) => (gap ? [] : replay));
    this.#instructions.onKept?.({ scenarios: part.kept ?? [], failures });
    for (; this.#mergedCount <= this.#last && this.#waiting.has(this.#mergedCount); this.#mergedCount++) {
      this.#merged = mergeResults([this.#merged!, this.#waiting.get(this.#mergedCount)!.result]);
      this.#waiting.delete(this.#mergedCount);
    }
    const { target, scenarios, faults, violations, settings } = this.#merged!;
    const isPlanned = settings.time === undefined && !this.#instructions.shard && !this.#instructions.replays;
    this.#instructions.onProgress?.({
      target,
      scenarios,
      ...(isPlanned && { runs: settings.runs }),
      faults,
      violations: violations.filter(({ gap }: Witnessed) => !gap).length,
    });
  }

  async #finish(searcher: Searcher): Promise<void> {
    const { replays, signal, timeLimit } = this.#instructions;
    const isHurried = (): boolean => signal?.aborted === true || (timeLimit !== undefined && now() > this.#deadline!);
    const [violations, gaps]: [Violation[], Gap[]] = [[], []];
    // Contamination comes last, since to show it again is to damage the module again.
    const inOrder = worthShrinking(this.#merged!.violations).toSorted(
      (a, b) => Number(a.kind === 'contaminated') - Number(b.kind === 'contaminated'),
    );
    for (const violation of inOrder) {
      const finished = await searcher.finish(
        violation,
        replays ? 0 : isHurried() ? SHRINKING_AFTER_ABORT_MS : SHRINKING_MS,
      );
      // A doubt that cannot be shown again is no reason to give up the verdict.
      if (violation.gap) gaps.push(gapOf(violation.gap, 'error' in finished ? violation : finished.violation));
      else if ('error' in finished) this.#merged = amend(this.#merged!, [], finished.error);
      else violations.push(finished.violation);
    }
    this.#merged = mergeResults([withGaps({ ...this.#merged!, violations }, gaps)]);
  }
}

/** All the violations, and the shortest witness of each gap. */
function worthShrinking(all: Witnessed[]): Witnessed[] {
  const doubts = new Map<string, Witnessed>();
  for (const each of all.toSorted((a, b) => b.found.steps - a.found.steps)) {
    const gap = each.gap && { ...each, code: each.gap };
    if (gap && !isSuperseded(gap, all)) doubts.set(gapKey(gap), each);
  }
  return [...all.filter(({ gap }) => !gap), ...doubts.values()];
}

function emptied(result: Result): Result {
  return {
    ...result,
    faults: 0,
    scenarios: 0,
    steps: 0,
    skipped: 0,
    operations: {},
    violations: [],
    tolerated: undefined,
    orders: undefined,
    disks: undefined,
  };
}

/** A fix may take the fault point out of the stored step. That all points are gone is more likely a mistake. */
function concludeReplay(result: Result, canFail: boolean): Result {
  if (result.error || judgedFailures(result) > 0 || result.violations.length > 0) return amend(result, []);
  if (canFail) return amend(result, ['The stored steps no longer come to a fault point, so they cannot fail.']);
  const message = `Target "${result.target}" no longer reaches any fault point, so nothing was checked.\n${pointsCure(result)}`;
  return amend(result, [], { code: 'no-fault-point', message });
}
