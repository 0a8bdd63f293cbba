/** One way in which a point can fail. */
export interface Failure {
  readonly name: string;
  /** Under `persistent` it returns at its own site, at every site that offers it (a full disk), or not at all. */
  readonly lasts: 'at its site' | 'everywhere' | 'once';
  /** The failure that it returns as, where that is another: after a short write the disk is full. */
  readonly returnsAs?: string;
}

export const THROW: Failure = { name: 'throw', lasts: 'at its site' };
export const BY_THROW: readonly Failure[] = [THROW];
export const REJECTION: Failure = { name: 'rejection', lasts: 'at its site' };
export const BY_REJECTION = [REJECTION];
export const BOTH_WAYS = [THROW, REJECTION];

export interface WrapOptions {
  /** Fail in this one way. By default a call that returns a promise is failed in both. */
  as?: 'throw' | 'rejection';
  /** Makes the value that is thrown. It may be falsy. */
  error?: () => unknown;
}

export interface CallOptions extends WrapOptions {
  /** Under `as: 'rejection'`, a call that returns no promise throws. An object may have methods of both kinds. */
  orThrow?: boolean;
}

export type Callable = (this: unknown, ...args: unknown[]) => unknown;
