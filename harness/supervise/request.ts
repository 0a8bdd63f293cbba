import type { Progress, SearchOptions } from '../base/options.js';
import type { Report } from '../base/result.js';
import type { InstrumentRequest } from '../instrument/selection/flags.js';

/** What the command asks of the worker processes. */
export interface Request {
  /** Spec files, relative to the working directory, with forward slashes. */
  files: string[];
  /** Only the targets with these names. */
  targets?: string[];
  options: SearchOptions;
  workers: number;
  shard?: Report['shard'];
  instrument?: InstrumentRequest;
}

export interface Control {
  /** Once it is aborted, what was found so far is given, with the error `interrupted`. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onWorked?: (target: string, seconds: number) => void;
}
