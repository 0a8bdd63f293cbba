import { once } from 'node:events';
import { relative, resolve, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type FSWatcher, watch } from 'chokidar';

const SOURCE = /\.([cm]?[jt]sx?|json)$/;
// An editor or a checkout writes in several goes.
const QUIET_MS = 100;

/** Collects the source files that change under the working directory, and others that it is told of. */
export class FileChanges {
  readonly #added = new Set<string>();
  readonly #changed = new Set<string>();
  readonly #watcher: FSWatcher;
  readonly ready: Promise<void>;

  constructor(onError: (error: unknown) => void) {
    this.#watcher = watch(process.cwd(), {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      followSymlinks: false,
      ignored: (path, stats) => !this.#added.has(resolve(path)) && isLeftOut(path, stats?.isFile()),
    });
    this.#watcher.on('all', (event, path) => {
      if (!event.endsWith('Dir')) this.#changed.add(resolve(path));
    });
    this.#watcher.on('error', onError);
    this.ready = new Promise((done) => this.#watcher.once('ready', done));
  }

  /** For files outside the working directory, or in hidden folders. */
  add(paths: string[]): void {
    const fresh = paths.filter((path) => isLeftOut(path, true) && !this.#added.has(path));
    for (const path of fresh) this.#added.add(path);
    this.#watcher.add(fresh);
  }

  /** The absolute paths that have changed since the last call. Waits for one, unless the signal is aborted. */
  async next(signal: AbortSignal): Promise<string[]> {
    while (this.#changed.size === 0 && !signal.aborted) await once(this.#watcher, 'all', { signal }).catch(() => {});
    for (let size = 0; size < this.#changed.size; await sleep(QUIET_MS)) size = this.#changed.size;
    const changed = [...this.#changed];
    this.#changed.clear();
    return changed;
  }

  close(): Promise<void> {
    return this.#watcher.close();
  }
}

function isLeftOut(path: string, isFile = false): boolean {
  const names = relative('.', path).split(sep);
  return names.some((name) => name.startsWith('.') || name === 'node_modules') || (isFile && !SOURCE.test(path));
}
