import fs from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type CallName, takesPath } from './call.js';

// Where Linux gives up with ELOOP.
const MOST_LINKS = 40;
const TWO_PATHS = new Set<CallName>(['copyFile', 'cp', 'link', 'rename', 'symlink']);
const TEMPLATES = new Set<CallName>(['mkdtemp', 'mkdtempDisposable', 'mkstemp']);
/** The calls that act on a symbolic link itself, and not on what it points to. */
const ON_THE_LINK = new Set<CallName>([
  'lchmod',
  'lchown',
  'link',
  'lstat',
  'lutimes',
  'readlink',
  'rename',
  'rm',
  'rmdir',
  'symlink',
  'unlink',
]);

/** The paths of a call, as Node's errors give them. */
export interface Paths {
  path: string | undefined;
  dest: string | undefined;
}

const NO_PATHS: Paths = { path: undefined, dest: undefined };

/** It has none when it is given a descriptor, or anything else where a path is due. */
export function pathsOf(name: CallName, args: unknown[]): Paths {
  const path = takesPath(name) ? pathText(args[0]) : undefined;
  if (path === undefined) return NO_PATHS;
  if (!TWO_PATHS.has(name)) return { path: TEMPLATES.has(name) ? `${path}XXXXXX` : path, dest: undefined };
  const dest = pathText(args[1]);
  return dest === undefined ? NO_PATHS : { path, dest };
}

function pathText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (ArrayBuffer.isView(value)) return bytesOf(value).toString();
  if ((value as URL | undefined)?.protocol !== 'file:') return undefined;
  try {
    return fileURLToPath(value as URL);
  } catch {
    return undefined;
  }
}

export function bytesOf(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

/** Judges by the text alone. */
export function isUnder(roots: readonly string[], path: string | undefined): boolean {
  if (path === undefined) return false;
  const absolute = resolve(path);
  return roots.some((root) => absolute === root || absolute.startsWith(root + sep));
}

/** Whether the call stays under the roots once symbolic links are followed. */
export function staysUnder(roots: readonly string[], name: CallName, path: string | undefined): boolean {
  if (path === undefined || !isUnder(roots, path)) return false;
  let links = 0;
  const locate = (place: string, follow: boolean): string => {
    if (roots.includes(place) || dirname(place) === place) return place;
    const entry = join(locate(dirname(place), true), basename(place));
    if (!follow || !entryAt(entry)?.isSymbolicLink() || ++links > MOST_LINKS) return entry;
    return locate(from(dirname(entry), fs.readlinkSync(entry)), true);
  };
  return isUnder(roots, locate(from(process.cwd(), path), !ON_THE_LINK.has(name)));
}

/** Unlike `resolve` it keeps `..`, whose meaning depends on the links before it. */
function from(directory: string, path: string): string {
  return isAbsolute(path) ? path : directory + sep + path;
}

export function entryAt(path: string | Buffer): fs.Stats | undefined {
  try {
    return fs.lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
