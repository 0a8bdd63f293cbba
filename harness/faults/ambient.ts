import type { FileSites, Write } from '../base/result.js';
import type { CallOptions } from './failure.js';

/** What code that was handed no `faults` (instrumented code, `failpoint`) may ask of the running step. */
export interface AmbientInjector {
  readonly hasDirectory: boolean;
  /** Takes the branches that instrumented code goes down, where someone wants to know. */
  readonly branches?: Set<string> | undefined;
  /**
   * Throws if a fault is due here. Does nothing for code that the subject did not call. What a fault at a doubtful
   * place breaks is only the gap `unconfirmed`, unless that place has been seen to throw.
   */
  ambientPoint(site: string, isDoubtful?: boolean): void;
  /** Stands for `ambientPoint` where the place is about to throw by itself. */
  ambientThrow(site: string): void;
  /** Makes a call as if through `faults.wrap`, so that one that returns a promise is also failed by a rejection. */
  ambientCall(
    site: string,
    fn: (...args: unknown[]) => unknown,
    self: unknown,
    args: unknown[],
    options?: Pick<CallOptions, 'as' | 'error' | 'isDoubtful'>,
  ): unknown;
}

/** What instrumented code adds to a result. */
export interface Instrumentation {
  /** Its sites by file, given the names of the sites at which faults were injected. */
  coverage(failedSites: ReadonlySet<string>): FileSites[];
  /** Starts to record writes. The function returned stops, and gives those that were not undone. */
  recordWrites(): () => Write[];
  /** What a verdict does not cover, such as a file that could not be parsed. */
  notes(): string[];
  /** The patterns that have matched nothing loaded so far. */
  unmatched(): string[];
}

export interface Ambient {
  /** Set only while an operation runs or settles with its points live. */
  injector: AmbientInjector | undefined;
  instrumentation: Instrumentation | undefined;
}

const KEY = Symbol.for('panic-check.ambient');
const scope = globalThis as { [KEY]?: Ambient };

/** On the global object, so that every copy of this package, and code that imports none, finds the same one. */
export const ambient: Ambient = (scope[KEY] ??= { injector: undefined, instrumentation: undefined });
