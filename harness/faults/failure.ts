/** One way in which a point can fail. */
export interface Failure {
  readonly name: string;
  /** Under `persistent` it returns at its own site, at every site that offers it (a full disk), or not at all. */
  readonly lasts: 'at its site' | 'everywhere' | 'once';
  /** The failure that it returns as, where that is another: after a short write the disk is full. */
  readonly returnsAs?: string;
}

export type Way = 'throw' | 'rejection' | 'callback' | 'stall' | 'late';

export interface WrapOptions {
  /**
   * How it fails. By default it throws, and a call that returns a promise also rejects. Under `callback` its last
   * argument is called later, with the error. For a subject that promises a timeout: under `stall` it never
   * settles, and under `late` only once its caller has given up.
   */
  as?: Way | readonly Way[];
  /** Whether it fails before its body, which is the default, or once that has run. */
  when?: 'before' | 'after' | 'both';
  /** Makes the value that is thrown. It may be falsy. */
  error?: () => unknown;
}

export interface MethodsOptions extends WrapOptions {
  /** Objects that its methods return, or hand to a callback, can fail too, as `site.method.inner`. */
  deep?: boolean;
}

export interface CallOptions extends MethodsOptions {
  /** Who made the site, where that is not `faults.wrap`. */
  madeBy?: 'methods' | 'iterable' | 'instrument';
  /** The place may be unable to fail. */
  isDoubtful?: boolean;
  /** For a method that is only watched: the site of the collaborator that handed out its object. */
  handedOutBy?: string;
}

export type Callable = (this: unknown, ...args: unknown[]) => unknown;
