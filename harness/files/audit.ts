import { isDeepStrictEqual } from 'node:util';
import { CheckError } from '../base/check-error.js';
import type { Tree } from './tree.js';

// In entries read, for one step. Past it, the step is taken on trust once it makes a call.
const BUDGET = 1000;
const BYTES_AN_ENTRY = 16_384;

/** Watches one step for changes that fall between the calls that the hooks see. */
export class Audit {
  readonly #read: () => Tree;
  /** The tree as the last call left it, if that is known. */
  #expected: Tree | undefined;
  #unseen: string | undefined = undefined;
  #spent = 0;

  constructor(read: () => Tree, idle: boolean) {
    this.#read = read;
    this.#expected = idle ? read() : undefined;
  }

  /** A call begins, and no other is under way. */
  callsBegin(): void {
    this.#duringCall(() => this.#compare());
    this.#expected = undefined;
  }

  /** The last call under way has ended. */
  callsEnd(): void {
    this.#duringCall(() => (this.#expected = this.#look()));
  }

  /** The error for the first change that no call explains. */
  conclude(anonymize: (text: string) => string): CheckError | undefined {
    this.#compare();
    if (this.#unseen === undefined) return undefined;
    return new CheckError(
      'usage',
      `"${anonymize(this.#unseen)}" changed in the directory, but no call of node:fs was seen to change it, so that ` +
        'call cannot be failed. Most likely fs was captured too early: a module copied its functions before the ' +
        'hooks were installed.\n' +
        'Load panic-check/register first, with `node --import panic-check/register` or in the `setupFiles` of vitest, ' +
        'or run the spec with the panic-check command.\n' +
        'Writes by a child process, a worker thread or a native addon cannot be seen at all.',
    );
  }

  /** A tree that cannot be read is no failure of the subject's call. The next view of it meets the error again. */
  #duringCall(look: () => void): void {
    try {
      if (this.#spent < BUDGET) look();
    } catch {
      this.#spent = BUDGET;
    }
  }

  #compare(): void {
    const expected = this.#expected;
    if (expected === undefined || this.#unseen !== undefined) return;
    const actual = this.#look();
    this.#unseen = Object.keys({ ...expected, ...actual }).find(
      (name) => !isDeepStrictEqual(expected[name], actual[name]),
    );
  }

  #look(): Tree {
    const tree = this.#read();
    this.#spent++;
    for (const entry of Object.values(tree)) {
      const content = typeof entry === 'string' || Buffer.isBuffer(entry) ? entry : entry.content;
      this.#spent += 1 + (content?.length ?? 0) / BYTES_AN_ENTRY;
    }
    return tree;
  }
}
