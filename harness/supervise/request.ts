import type { Corpus, Progress, SearchOptions } from '../base/options.js';
import type { Report } from '../base/result.js';
import type { InstrumentRequest } from '../instrument/selection/flags.js';

/** What the command asks of the worker processes. */
export interface Request {
  /** Spec files, relative to the working directory, with forward slashes. */
  files: string[];
  /** Only the targets with these names. */
  targets?: string[];
  options: SearchOptions;
  /** From the config file. A target's own defaults win over these, and `options` over both. */
  fallbacks?: Partial<SearchOptions>;
  workers: number;
  shard?: Report['shard'];
  instrument?: InstrumentRequest;
  /** Its patterns were written for more specs than these, so it is no mistake if one matches nothing. */
  allowsUnusedPatterns?: boolean;
  /** Gives what earlier runs kept for a target, and takes what this one keeps. */
  corpus?: { read(target: string): Corpus; add(target: string, kept: Corpus): void };
  /** How long the check of each target may take, in milliseconds. */
  timeLimit?: number | undefined;
}

/** How targets are checked, whichever they are. */
export type Search = Omit<Request, 'files' | 'targets'>;

export interface Control {
  /** Told which files a spec has loaded, before and after each of its checks. */
  onLoaded?: (spec: string, paths: string[]) => void;
  /** Once it is aborted, what was found so far is given, with the error `interrupted`. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onWorked?: (target: string, seconds: number) => void;
}
