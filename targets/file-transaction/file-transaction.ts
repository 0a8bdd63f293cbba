import * as fs from 'node:fs/promises';
import { join, relative, resolve, sep } from 'node:path';

export class FileTransactionError extends Error {
  override readonly name = 'FileTransactionError';
  /** The file or directory that could not be staged, committed, restored or removed. */
  readonly path: string;

  constructor(verb: string, path: string, cause: unknown) {
    super(`Could not ${verb} ${path}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
    this.path = path;
  }
}

type Note = { kind: 'directory' } | { kind: 'new' | 'existing'; staged: string };

async function sync(path: string): Promise<void> {
  // Windows syncs only what is open for writing; elsewhere that would refuse a read-only file.
  const handle = await fs.open(path, process.platform === 'win32' ? 'r+' : 'r');
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/**
 * Changes several files under `root`, all or none. Edits go to copies in a staging directory inside `root`, so the
 * tree must be on one file system, with hard links.
 * After a crash each file is whole, but some may be old and others new, and the staging directory may stay.
 */
export class FileTransaction {
  readonly root: string;
  readonly #notes = new Map<string, Note>();
  /** The inverses of what a commit has done so far, latest first. */
  #inverses: { path: string; run: () => Promise<void> }[] = [];
  #staging: string | undefined;
  #stagedFiles = 0;
  #ended = false;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(root: string) {
    this.root = resolve(root);
  }

  /** Whether it has ended with something left to restore or remove. `abandon` then tries again. */
  get needsCleanUp(): boolean {
    return this.#ended && (this.#inverses.length > 0 || this.#staging !== undefined);
  }

  /** Commits when `body` returns, and abandons when it throws. */
  async run<R>(body: (transaction: this) => R | Promise<R>): Promise<R> {
    let result: R;
    try {
      result = await body(this);
    } catch (error) {
      return this.#inTurn(() => this.#fail(error));
    }
    await this.commit();
    return result;
  }

  /** Notes an existing file, and gives the path of a copy to edit. A file noted before keeps its copy. */
  edit(path: string): Promise<string> {
    return this.#note(path, async (target, earlier) => {
      if (earlier && earlier.kind !== 'directory') return earlier.staged;
      if (!(await fs.lstat(target)).isFile()) throw new Error('it is not a regular file.');
      const staged = await this.#nextStaged();
      await fs.copyFile(target, staged);
      this.#notes.set(target, { kind: 'existing', staged });
      return staged;
    });
  }

  /** Notes a new file, and gives the path of an empty one to fill. The commit fails if the name is taken. */
  create(path: string): Promise<string> {
    return this.#note(path, async (target, earlier) => {
      if (earlier) throw new Error('it is noted already.');
      const staged = await this.#nextStaged();
      await fs.writeFile(staged, '');
      this.#notes.set(target, { kind: 'new', staged });
      return staged;
    });
  }

  /** Notes a new directory. Note it before anything in it. */
  createDirectory(path: string): Promise<void> {
    return this.#note(path, async (target, earlier) => {
      if (earlier) throw new Error('it is noted already.');
      this.#notes.set(target, { kind: 'directory' });
    });
  }

  /** Applies everything, or restores everything and rejects. */
  commit(): Promise<void> {
    return this.#inTurn(async () => {
      this.#requireOpen();
      await this.#apply().catch((error: unknown) => this.#fail(error));
      this.#inverses = [];
      // The files are in place, so a rejection would be a lie. `needsCleanUp` tells if the staging directory stays.
      await this.#end();
    });
  }

  /** Removes what was staged. It can be repeated, and never undoes a commit that succeeded. */
  abandon(): Promise<void> {
    return this.#inTurn(async () => {
      const errors = await this.#end();
      if (errors.length > 0) throw this.#unfinished(errors);
    });
  }

  async #apply(): Promise<void> {
    const step = async (path: string, action: Promise<void>, inverse?: () => Promise<void>): Promise<void> => {
      await action.catch((error: unknown) => Promise.reject(new FileTransactionError('commit', path, error)));
      if (inverse) this.#inverses.unshift({ path, run: inverse });
    };
    // A name can reach the disk before the data that it names.
    for (const [path, note] of this.#notes) if (note.kind !== 'directory') await step(path, sync(note.staged));
    // First all that adds a name: it is what a full disk refuses, and it can be undone without space.
    for (const [path, note] of this.#notes) {
      if (note.kind === 'directory') await step(path, fs.mkdir(path), () => fs.rmdir(path));
      // Unlike a rename, a link never replaces a file that has appeared meanwhile.
      else if (note.kind === 'new') await step(path, fs.link(note.staged, path), () => fs.unlink(path));
      else await step(path, fs.link(path, `${note.staged}.original`));
    }
    for (const [path, note] of this.#notes) {
      if (note.kind !== 'existing') continue;
      await step(path, fs.rename(note.staged, path), () => fs.rename(`${note.staged}.original`, path));
    }
  }

  /** Restores and removes all that it can. What fails is kept for another try, and its errors are returned. */
  async #end(): Promise<Error[]> {
    this.#ended = true;
    const errors: Error[] = [];
    for (const inverse of this.#inverses.splice(0)) {
      await inverse.run().catch((error: unknown) => {
        this.#inverses.push(inverse);
        errors.push(new FileTransactionError('restore', inverse.path, error));
      });
    }
    // While a file is not restored, the staging directory may hold its only original.
    if (this.#staging === undefined || errors.length > 0) return errors;
    try {
      await fs.rm(this.#staging, { recursive: true, force: true });
      this.#staging = undefined;
      return [];
    } catch (error) {
      return [new FileTransactionError('remove', this.#staging ?? this.root, error)];
    }
  }

  async #fail(error: unknown): Promise<never> {
    const errors = await this.#end();
    throw errors.length > 0 ? this.#unfinished([error, ...errors]) : error;
  }

  #unfinished(errors: unknown[]): AggregateError {
    const reasons = errors.map(String).join('\n');
    return new AggregateError(errors, `The clean-up is not finished. Call abandon() to try again.\n${reasons}`);
  }

  #note<R>(path: string, stage: (target: string, earlier: Note | undefined) => Promise<R>): Promise<R> {
    return this.#inTurn(async () => {
      this.#requireOpen();
      const target = resolve(this.root, path);
      try {
        if (relative(this.root, target).split(sep)[0] === '..') throw new Error(`it is outside ${this.root}.`);
        return await stage(target, this.#notes.get(target));
      } catch (error) {
        throw new FileTransactionError('stage', target, error);
      }
    });
  }

  async #nextStaged(): Promise<string> {
    this.#staging ??= await fs.mkdtemp(join(this.root, '.staging-'));
    return join(this.#staging, String(this.#stagedFiles++));
  }

  #requireOpen(): void {
    if (this.#ended) throw new Error('This transaction was committed or abandoned. Start another.');
  }

  /** Calls run one at a time, so that a clean-up never races a copy that is still being staged. */
  #inTurn<R>(task: () => Promise<R>): Promise<R> {
    const result = this.#queue.then(task);
    this.#queue = result.catch(() => {});
    return result;
  }
}
