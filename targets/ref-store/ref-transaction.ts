import * as fs from 'node:fs';
import { appendLog, type RefStore, unlessMissing } from './ref-store.js';

export interface RefEdit {
  name: string;
  /** `null` deletes the reference and its log. */
  value: string | null;
  /** The value that it must have now, or `null` if it must not exist. Leave it out to accept any. */
  expected?: string | null;
  message?: string;
}

export class RefError extends Error {
  override readonly name = 'RefError';
  readonly ref: string;
  readonly code: 'locked' | 'unexpected' | 'repeated';

  constructor(code: RefError['code'], ref: string, problem: string) {
    super(`Reference ${JSON.stringify(ref)} ${problem}`);
    this.code = code;
    this.ref = ref;
  }
}

/** Changes several references in two phases. All that can be refused is refused in the first, which changes none. */
export class RefTransaction {
  readonly #store: RefStore;
  readonly #edits: RefEdit[];
  readonly #locked = new Set<string>();
  /** While prepared: the value that each reference had when it was locked. */
  #previous: Map<string, string | null> | undefined;
  #spent = false;

  constructor(store: RefStore, edits: readonly RefEdit[]) {
    const repeated = edits.find(({ name }, index) => edits.findIndex((edit) => edit.name === name) < index);
    if (repeated) throw new RefError('repeated', repeated.name, 'is edited twice. Give one edit for each name.');
    this.#store = store;
    this.#edits = edits.map((edit) => ({ ...edit }));
  }

  /** The references whose lock files it holds. */
  get locked(): string[] {
    return [...this.#locked];
  }

  /** Locks every reference and checks its expected value, or locks none. Repeating it does no harm. */
  prepare(): void {
    this.#prepared();
  }

  /** Prepares if need be, then logs, moves and deletes. A failure may leave some edits made, but each one whole. */
  commit(): void {
    const previous = this.#prepared();
    this.#spent = true;
    this.#orRollBack(() => {
      for (const { name, value, message = '' } of this.#edits) {
        if (value === null) continue;
        appendLog(this.#store, name, { from: previous.get(name) ?? null, to: value, message });
        fs.renameSync(this.#store.pathOf(name, 'lock'), this.#store.pathOf(name, 'ref'));
        this.#locked.delete(name);
      }
      // Deletions come last, so a rename that stops partway leaves both names instead of neither.
      for (const { name, value } of this.#edits) {
        if (value !== null) continue;
        this.#remove(name, 'ref');
        this.#remove(name, 'log');
      }
    });
    this.rollBack();
  }

  /** Releases the locks. One whose file cannot be removed stays in `locked`, for another call to try. */
  rollBack(): void {
    this.#release([]);
  }

  #prepared(): Map<string, string | null> {
    if (this.#spent) throw new Error('This transaction was committed, wholly or in part. Start another.');
    if (this.#previous) return this.#previous;
    // An earlier rollback may have been unable to remove a lock.
    this.rollBack();
    const previous = new Map<string, string | null>();
    this.#orRollBack(() => {
      for (const edit of this.#edits) previous.set(edit.name, this.#prepareEdit(edit));
    });
    this.#previous = previous;
    return previous;
  }

  #prepareEdit({ name, value, expected }: RefEdit): string | null {
    const descriptor = this.#lock(name);
    try {
      // The lock file holds the new value, so that one rename both publishes it and unlocks.
      if (value !== null) {
        fs.writeFileSync(descriptor, value);
        fs.fsyncSync(descriptor);
      }
    } finally {
      fs.closeSync(descriptor);
    }
    const actual = this.#store.read(name);
    if (expected === undefined || expected === actual) return actual;
    const problem = `is ${JSON.stringify(actual)}, not ${JSON.stringify(expected)}. Read it again and retry.`;
    throw new RefError('unexpected', name, problem);
  }

  /** Opening is a call of its own: if one call also wrote, its failure would not tell whose lock file this is. */
  #lock(name: string): number {
    const path = this.#store.pathOf(name, 'lock');
    try {
      const descriptor = fs.openSync(path, 'wx');
      this.#locked.add(name);
      return descriptor;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      throw new RefError('locked', name, `is locked. Wait for the other transaction or, if it died, remove ${path}.`);
    }
  }

  #orRollBack(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#release([error]);
      throw error;
    }
  }

  #release(earlierErrors: unknown[]): void {
    this.#previous = undefined;
    const errors = [...earlierErrors];
    for (const name of this.#locked) {
      try {
        this.#remove(name, 'lock');
        this.#locked.delete(name);
      } catch (error) {
        errors.push(error);
      }
    }
    if (this.#locked.size === 0) return;
    throw new AggregateError(errors, `Could not unlock ${JSON.stringify(this.locked)}. Call rollBack() to try again.`);
  }

  #remove(name: string, file: 'ref' | 'log' | 'lock'): void {
    unlessMissing(() => fs.unlinkSync(this.#store.pathOf(name, file)));
  }
}
