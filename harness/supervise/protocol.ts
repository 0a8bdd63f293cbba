// What the command and its worker processes say to each other. A worker checks one target, and is then replaced.

import type { SearchOptions } from '../base/options.js';
import type { ErrorCode, Violation } from '../base/result.js';
import type { Piece, Searcher } from '../coordinate/searcher.js';
import type { InstrumentRequest } from '../instrument/selection/flags.js';
import type { Witnessed } from '../results/gaps.js';
import type { Opening } from '../survey/opening.js';

/** A target, as a spec file exports it. */
export interface Listed {
  file: string;
  export: string;
  name: string;
  operations: string[];
  /** What it sets with `.defaults()`. */
  defaults: Partial<SearchOptions>;
}

/** What a worker was about to run. */
export type Trace = Pick<Violation, 'steps' | 'later' | 'fault' | 'replay'> &
  Partial<Pick<Witnessed, 'operation' | 'site' | 'claimed' | 'stack' | 'failures' | 'gap'>> & { scenario?: number };

export interface Caution {
  /** Each run is written here before it starts, and each risky call gets a time limit. */
  traceFile?: string;
  /** Fresh subjects are tried after every trial. */
  isWary?: boolean;
}

/** What a worker can be asked to do. */
export interface Services {
  load(files: string[], instrument: InstrumentRequest | undefined, temporaryRoot: string): Promise<Listed[]>;
  loadConfig(file: string): Promise<unknown>;
  /** The absolute paths of the project's own files that it has loaded. */
  loadedFiles(): Promise<string[]>;
  /** The patterns of `--instrument` that nothing has matched. */
  unmatched(): Promise<string[]>;
  begin(
    name: string,
    options: SearchOptions,
    began: number,
    opening: Opening,
    caution: Caution,
  ): ReturnType<Searcher['begin']>;
  search(piece: Piece, timeLeft: number | undefined, caution: Caution): ReturnType<Searcher['search']>;
  finish: Searcher['finish'];
  /** Brings about a violation that damages or ends the process: as it is, or the first simpler one that does the same. */
  reproduce(violation: Violation, how: 'as it is' | 'simpler', traceFile: string): Promise<Violation | undefined>;
  storeByValue(violation: Violation): Promise<Violation>;
  close: Searcher['close'];
}

export type Answer<Service extends keyof Services> = ReturnType<Services[Service]>;

export type ToWorker = { service: keyof Services; args: unknown[] } | { abort: true };

export type FromWorker =
  | { answer: unknown }
  | { refusal: { code: ErrorCode; message: string } }
  /** It is alive, and may now be silent for this many milliseconds more than usual. */
  | { busy: number };
