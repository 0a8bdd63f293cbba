import type fs from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import type { Injector } from '../faults/injector.js';
import type { Clock } from '../time/clock.js';
import { Aliases } from './aliases.js';
import { Audit } from './audit.js';
import { type Call, type CallName, type Form, takesAsOpenFile } from './call.js';
import { Descriptors } from './descriptors.js';
import { effectOf, UNKNOWN_CALL } from './effects.js';
import { failuresOf, type Situation } from './failures.js';
import { type FileFailure, systemError } from './file-failure.js';
import { type Interceptor, interceptors } from './hooks.js';
import { type Image, moved, type Origin, writeImage } from './image.js';
import { type Entry, Journal } from './journal.js';
import { hookDisposable, hookHandle, watchDir } from './opened.js';
import { entryAt, isUnder, type Paths, pathsOf, staysUnder } from './paths.js';
import { type Plan, Runner } from './runner.js';
import { discardDirectory, makeDirectory } from './scratch.js';
import { FileTimes } from './times.js';
import { readTree, type Tree } from './tree.js';

/** The directories of one subject: it decides which calls under them fail, and shows what they hold. */
export class Disk implements Interceptor {
  readonly #injector: Injector;
  readonly #roots: string[] = [];
  readonly #aliases = new Aliases();
  readonly #runner: Runner;
  readonly #times: FileTimes | undefined;
  readonly #descriptors: Descriptors;
  readonly #date: (() => number) | undefined;
  #journal: Journal | undefined = undefined;
  /** During a restart: the copies that `addDirectory` has yet to hand out. */
  #copies: string[] = [];
  #disposed = false;

  /** `requests` are the calls that the subject is waited for. With no `time`, files have the real one. */
  constructor(injector: Injector, requests: Set<number>, time?: { clock: Clock; date: () => number }) {
    this.#runner = new Runner(requests);
    this.#date = time?.date;
    this.#times = time && new FileTimes(time.date);
    if (time) time.clock.onMove = () => this.#runner.unseen(() => this.#times!.stampAll(this.#roots));
    this.#injector = injector;
    this.#descriptors = new Descriptors(injector);
    injector.hasDirectory = true;
    interceptors().add(this);
  }

  get origin(): Origin {
    return { roots: this.#roots, aliases: this.#aliases };
  }

  addDirectory(): string {
    if (this.#copies.length > 0) return this.#copies.shift()!;
    const path = makeDirectory((error) => this.#injector.refuse(error));
    // One more directory changes the view, as a call would.
    this.#runner.watcher?.callsBegin();
    this.#roots.push(path);
    this.#aliases.addRoot(path);
    if (this.#runner.idle) this.#runner.watcher?.callsEnd();
    return path;
  }

  /** The changes that make what it holds now. From the first call on, the list grows with each further change. */
  journal(): readonly Entry[] {
    const journal = (this.#journal ??= new Journal(this.#roots, this.#date));
    this.#runner.unseen(() => journal.look(UNKNOWN_CALL));
    return journal.entries;
  }

  /** Makes it a copy of another disk. Until the function returned is called, `addDirectory` gives its directories. */
  restore(image: Image): () => void {
    const { roots, aliases } = image.origin;
    while (this.#roots.length < roots.length) this.addDirectory();
    this.#aliases.inherit(aliases, (path) => moved(path, roots, this.#roots));
    this.#runner.unseen(() => {
      for (const place of writeImage(image, this.#roots)) this.#times?.note('lutimes', place, undefined);
    });
    this.#copies = [...this.#roots];
    return () => (this.#copies = []);
  }

  /** Its contents as a new plain object, for the default view of the state. */
  view(): Tree {
    const trees = this.#runner.unseen(() => this.#roots.map(readTree));
    if (trees.length === 1) return trees[0]!;
    const entries = trees.flatMap((tree, index) =>
      Object.entries(tree).map(([name, entry]) => [`${this.anonymize(this.#roots[index]!)}/${name}`, entry] as const),
    );
    return Object.fromEntries(entries);
  }

  /** Replaces whatever differs from subject to subject, such as a temporary path. */
  anonymize(text: string): string {
    return this.#aliases.apply(text);
  }

  /** Called before each step of a first clean run; the function returned, after it. It may throw a CheckError. */
  audit(): () => void {
    const audit = (this.#runner.watcher = new Audit(() => this.view(), this.#runner.idle));
    return () => {
      this.#runner.watcher = undefined;
      const error = audit.conclude((text) => this.anonymize(text));
      if (error) throw error;
    };
  }

  dispose(): void {
    if (this.#disposed) return;
    this.#disposed = true;
    interceptors().delete(this);
    this.#runner.watcher = undefined;
    this.#runner.stop(() => {
      this.#descriptors.abandonAll();
      for (const root of this.#roots) discardDirectory(root);
    });
  }

  claims(name: CallName, form: Form, args: unknown[]): boolean {
    if (this.#disposed || this.#runner.inside) return false;
    const { path, dest } = pathsOf(name, args);
    if (path === undefined) {
      const [file] = args;
      return takesAsOpenFile(name, form, file) && this.#runner.unseen(() => this.#descriptors.find(file)) !== undefined;
    }
    // The first path of `symlink` is only text.
    return isUnder(this.#roots, dest) || (name !== 'symlink' && isUnder(this.#roots, path));
  }

  perform(call: Call): unknown {
    const site = `fs.${call.name}`;
    const paths = pathsOf(call.name, call.args);
    const failures = this.#injector.armed ? this.#runner.unseen(() => this.#failuresOf(call, paths)) : [];
    const failure =
      failures.length > 0
        ? (this.#injector.visit(site, failures, call.args, call.form !== 'sync') as FileFailure | undefined)
        : undefined;
    this.#times?.noteCall();
    if (call.name === 'close') this.#descriptors.close(call.args[0], failure !== undefined);
    if (failure === undefined)
      return this.#runner.run(call, this.#journaled(call, paths, this.#cleanPlan(call, paths)));
    const { code, syscall, work } = failure;
    return this.#runner.run(call, {
      ...work,
      error: code && this.#injector.raise(site, () => systemError(code, syscall, paths)),
    });
  }

  #failuresOf(call: Call, paths: Paths): FileFailure[] {
    const { name, args } = call;
    const situation: Situation = { ...paths, call, kindAt: (path) => this.#kindAt(path) };
    if (paths.path === undefined) {
      const descriptor = this.#descriptors.find(args[0]);
      // What a failed `close` reports is a write that went wrong late.
      const canFail = descriptor?.state === 'open' && (name !== 'close' || descriptor.writable);
      return canFail ? failuresOf(situation) : [];
    }
    if (staysUnder(this.#roots, name, paths.dest ?? paths.path)) return failuresOf(situation);
    if (paths.dest === undefined || name === 'symlink' || !staysUnder(this.#roots, name, paths.path)) return [];
    // From the directory to somewhere else: it can fail, but only before it touches anything.
    return failuresOf(situation).filter(({ code, work }) => code !== 'ENOSPC' && work === undefined);
  }

  #kindAt(path: string): ReturnType<Situation['kindAt']> {
    if (!this.#runner.idle) return 'unknown';
    const stats = entryAt(path);
    return stats === undefined ? 'nothing' : stats.isDirectory() ? 'directory' : 'file';
  }

  #journaled(call: Call, paths: Paths, plan: Plan): Plan {
    const journal = this.#journal;
    if (journal === undefined) return plan;
    let endSync: (() => void) | undefined;
    const after = (values: unknown[]): void => {
      plan.after?.(values);
      const effect = effectOf(call, paths, this.#descriptors.find(call.args[0])?.synchronous === true);
      if (effect) journal.look(effect);
      if (effect?.syncs) endSync = journal.beginSync(effect);
    };
    return { ...plan, after, done: () => endSync?.() };
  }

  #cleanPlan(call: Call, { path }: Paths): Plan {
    const { name, args } = call;
    // Only a real power cut could tell that it was left out, and it can take longer than all the rest of a trial.
    if ((name === 'fsync' || name === 'fdatasync') && this.#descriptors.find(args[0])?.state === 'open') return {};
    const stampAll = (keepFileTimes = false): void => this.#times?.stampAll(this.#roots, keepFileTimes);
    // A Blob cannot be read once the time of its file has changed.
    if (name === 'openAsBlob') return { args, before: stampAll };
    if (name === 'cp' && (args[2] as fs.CopyOptions | undefined)?.preserveTimestamps) {
      return { args, before: stampAll, after: () => stampAll(true) };
    }
    return { args, after: ([value]) => this.#note(call, path, value) };
  }

  /** Keeps track of what a call has opened, closed or given a random name. */
  #note({ name, form, args }: Call, path: string | undefined, value: unknown): void {
    this.#times?.note(name, path ?? args[0], value);
    if (name === 'close') this.#descriptors.closed(args[0]);
    else if (name === 'open' && staysUnder(this.#roots, name, path)) this.#noteOpen(value, args[1]);
    else if (name === 'opendir' && staysUnder(this.#roots, name, path)) {
      this.#descriptors.addDir(value as fs.Dir);
      watchDir(value as fs.Dir, () => this.#descriptors.close(value, false));
    } else if (name === 'mkdtemp') this.#aliases.addTemporary(String(value));
    else if (name === 'mkdtempDisposable' || name === 'mkstemp') {
      const made = value as { path: string; fd?: number; handle?: FileHandle };
      this.#aliases.addTemporary(String(made.path));
      if (name === 'mkdtempDisposable') hookDisposable(made, form === 'sync');
      else if (staysUnder(this.#roots, name, path)) this.#noteOpen(made.fd ?? made.handle, 'w');
    }
  }

  #noteOpen(file: unknown, flags: unknown): void {
    if (typeof file === 'number') return this.#descriptors.addNumber(file, flags);
    this.#descriptors.addHandle(file as FileHandle, flags);
    hookHandle(file as FileHandle, this);
  }
}
