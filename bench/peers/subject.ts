/** What a contender gives a subject. */
export interface World {
  /** Makes a function that the contender may fail. */
  fallible<Fn extends (...args: never[]) => unknown>(site: string, fn: Fn): Fn;
  directory(): string;
}

/** One description serves every contender, and none is told where the bug is. */
export interface Subject<State = never> {
  name: string;
  kind: 'easy' | 'rare' | 'deep' | 'async' | 'overlapping' | 'crashing';
  create(world: World): State;
  /** Each gets an integer, which it may ignore. */
  operations: Record<string, (state: State, key: number) => unknown>;
  /** Its contents, without changing it. */
  read(state: State): unknown;
  /** For one that crashes: opens its directory again. */
  restart?(directory: string): State;
}

export const LARGEST_KEY = 999_999;

export const subject = <State>(described: Subject<State>): Subject<unknown> => described as Subject<unknown>;
