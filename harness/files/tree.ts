import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { sep } from 'node:path';
import { CheckError } from '../base/check-error.js';
import { entryAt } from './paths.js';

type Content = string | Buffer;

/** A file with the usual mode is its content alone, so that a report reads like a listing. */
type Entry = Content | { content?: Content; mode?: string; linkTo?: string; sameFileAs?: string; special?: true };

/** Entries by their relative path. The path of a directory ends in a slash. */
export type Tree = Record<string, Entry>;

export const ROOT_MODE = 0o700;
const FILE_MODE = 0o644;
const DIRECTORY_MODE = 0o755;
const MOST_BYTES = 128 * 2 ** 20;
const SEPARATOR = Buffer.from(sep);

export function permissions(stats: fs.Stats): number {
  return stats.mode & 0o7777;
}

/** Names, bytes, modes and links. Times and owners are left out, and links are never followed. */
export function readTree(root: string): Tree {
  const entries: [string, Entry][] = [];
  const firstNames = new Map<number, string>();
  let bytes = 0;

  const readFile = (path: Buffer, name: string, stats: fs.Stats): Entry => {
    const sameFileAs = firstNames.get(stats.ino);
    if (sameFileAs !== undefined) return { sameFileAs };
    if (stats.nlink > 1) firstNames.set(stats.ino, name);
    if ((bytes += stats.size) > MOST_BYTES) throw tooLarge(name);
    const data = stats.size === 0 ? Buffer.alloc(0) : withAccess(path, stats, 0o400, () => fs.readFileSync(path));
    const content = isUtf8(data) ? data.toString() : data;
    return permissions(stats) === FILE_MODE ? content : { content, ...modeOf(stats) };
  };

  const visit = (path: Buffer, name: string): void => {
    const stats = entryAt(path);
    if (stats === undefined) return;
    if (stats.isFile()) entries.push([name, readFile(path, name, stats)]);
    else if (stats.isSymbolicLink()) entries.push([name, { linkTo: fs.readlinkSync(path) }]);
    else if (!stats.isDirectory()) entries.push([name, { special: true, ...modeOf(stats) }]);
    else {
      const usual = permissions(stats) === (name === '.' ? ROOT_MODE : DIRECTORY_MODE);
      if (name !== '.' || !usual) entries.push([`${name}/`, usual ? {} : modeOf(stats)]);
      withAccess(path, stats, 0o500, () => {
        for (const child of namesIn(path))
          visit(below(path, child), (name === '.' ? '' : `${name}/`) + nameText(child));
      });
    }
  };

  if (entryAt(root) === undefined) return { './': '(removed)' };
  visit(Buffer.from(root), '.');
  return Object.fromEntries(entries);
}

/** Removes what a directory holds, whatever its modes, and follows no link. */
export function empty(directory: Buffer): void {
  for (const name of namesIn(directory)) remove(below(directory, name));
}

export function remove(path: Buffer): void {
  const stats = entryAt(path);
  if (stats === undefined) return;
  if (!stats.isDirectory()) return fs.unlinkSync(path);
  if ((stats.mode & 0o700) !== 0o700) fs.chmodSync(path, 0o700);
  empty(path);
  fs.rmdirSync(path);
}

/** As bytes, since a name need not be valid UTF-8. */
function namesIn(directory: Buffer): Buffer[] {
  return fs.readdirSync(directory, 'buffer').sort((a, b) => a.compare(b));
}

function below(directory: Buffer, name: Buffer): Buffer {
  return Buffer.concat([directory, SEPARATOR, name]);
}

function nameText(name: Buffer): string {
  return isUtf8(name) ? name.toString() : `${name.toString()} (bytes ${name.toString('hex')})`;
}

function modeOf(stats: fs.Stats): { mode: string } {
  return { mode: permissions(stats).toString(8).padStart(3, '0') };
}

/** A subject may have made an entry unreadable to its owner. */
export function withAccess<T>(path: Buffer, stats: fs.Stats, needed: number, read: () => T): T {
  if ((stats.mode & needed) === needed) return read();
  fs.chmodSync(path, stats.mode | needed);
  try {
    return read();
  } finally {
    fs.chmodSync(path, stats.mode);
  }
}

function tooLarge(name: string): CheckError {
  return new CheckError(
    'limit',
    `With "${name}" the directory holds more than ${MOST_BYTES / 2 ** 20} MiB, too much to compare after every fault. ` +
      'Write smaller files.',
  );
}
