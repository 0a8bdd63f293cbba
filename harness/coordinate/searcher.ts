import type { Replay, Result, ResultError, Violation } from '../base/result.js';

/** A piece of a search: some blocks of scenarios, or the steps of a stored violation. */
export type Piece = ({ blocks: number[] } | { replay: Replay; index: number }) & {
  /** Sites that are not to be failed. */
  spared?: string[];
};

export interface Part {
  result: Result;
  /** Nothing after this piece can be trusted, or is worth searching. */
  isLast: boolean;
  /** With a corpus: the scenarios that reached something new. */
  kept?: Replay[];
}

export interface Begun extends Part {
  canFail: boolean;
  /** If a step threw by itself and the survey did not come to its end: steps that may show what it did. */
  opening?: Replay;
}

/** What is left of a violation once it has been shrunk and confirmed. */
export type Finished = { violation: Violation } | { error: ResultError };

export const STOPPED_EARLY = 'The check was stopped before this was shrunk or confirmed.';

/** Checks one target, in this process or another. Times are in milliseconds. */
export interface Searcher {
  readonly isRemote?: boolean;
  /** Surveys the target. Gives its settings and notes, or why it cannot be checked. */
  begin(): Promise<Begun>;
  search(piece: Piece, timeLeft: number | undefined): Promise<Part>;
  /** With no time, the steps stay as they are. */
  finish(violation: Violation, time: number): Promise<Finished>;
  /** Gives what is known only at the end: errors that came late, and the coverage of these sites. */
  close(failedSites: string[]): Promise<Pick<Result, 'notes' | 'error' | 'sites'>>;
}
