import * as fs from 'node:fs';
import { join, resolve } from 'node:path';

export interface LogEntry {
  /** `null` when the reference was created. */
  from: string | null;
  to: string;
  message: string;
}

/**
 * Named references, one file each, with a log of their values. Change them with a `RefTransaction`.
 * After a crash each value is whole and logged, but the latest edits may be missing, and lock files must be removed.
 */
export class RefStore {
  readonly directory: string;

  /** The directory must exist. */
  constructor(directory: string) {
    this.directory = resolve(directory);
  }

  /** Names are escaped into one flat directory, so a transaction never has a directory to create or remove. */
  pathOf(name: string, file: 'ref' | 'log' | 'lock'): string {
    return join(this.directory, `${encodeURIComponent(name)}.${file}`);
  }

  names(): string[] {
    const files = fs.readdirSync(this.directory).filter((file) => file.endsWith('.ref'));
    return files.map((file) => decodeURIComponent(file.slice(0, -'.ref'.length))).sort();
  }

  /** `null` when there is no such reference. */
  read(name: string): string | null {
    return unlessMissing(() => fs.readFileSync(this.pathOf(name, 'ref'), 'utf8'));
  }

  /** Oldest first. An entry is written before its reference moves, so a failed commit may leave one too many. */
  log(name: string): LogEntry[] {
    const text = unlessMissing(() => fs.readFileSync(this.pathOf(name, 'log'), 'utf8')) ?? '';
    return text.split('\n').flatMap((line) => {
      try {
        return [JSON.parse(line) as LogEntry];
      } catch {
        // A blank line, or what a failed append left.
        return [];
      }
    });
  }
}

export function appendLog(store: RefStore, name: string, entry: LogEntry): void {
  // The newline goes first, so that an entry never continues one that was torn.
  fs.appendFileSync(store.pathOf(name, 'log'), `\n${JSON.stringify(entry)}`, { flush: true });
}

export function unlessMissing<T>(call: () => T): T | null {
  try {
    return call();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return null;
    throw error;
  }
}
