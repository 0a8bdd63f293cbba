import fs from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { Call, CallName } from './call.js';
import { isSynchronous } from './descriptors.js';
import { entryAt, isUnder, type Paths } from './paths.js';
import { quietly } from './scratch.js';

/** What a look at the disk cannot tell of a call that has succeeded. */
export interface Effect {
  readonly call: string;
  /** The system's number of the inode that it was aimed at. */
  readonly target?: number | undefined;
  /** Whether it emptied this file before it wrote, even if it then wrote the same again. */
  readonly empties: (path: string, isTarget: boolean) => boolean;
  /** All of its changes to names happen at once. */
  readonly movesNames?: boolean;
  readonly resizes?: boolean;
  readonly setsTime?: boolean;
  readonly syncs?: boolean;
}

/** For changes that no call has been seen to finish, such as those of a call that failed halfway. */
export const UNKNOWN_CALL: Effect = { call: 'an unfinished call', empties: () => false };

const ONLY_LOOKS = /^(access|close|exists|[fl]?stat|statfs|openAsBlob|opendir|read.*|realpath)$/;
const WRITES = new Set<CallName>(['appendFile', 'write', 'writeFile', 'writev']);

/** Nothing for a call that changes nothing. `isOpenSynchronously` is about the descriptor that it was given. */
export function effectOf(call: Call, { path, dest }: Paths, isOpenSynchronously: boolean): Effect | undefined {
  const { name, form, args } = call;
  if (ONLY_LOOKS.test(name) || (name === 'open' && (args[1] ?? 'r') === 'r')) return undefined;
  const options = (name.endsWith('File') ? Object(args[2]) : {}) as { flag?: unknown; flush?: unknown };
  const flag = path === undefined ? undefined : options.flag || (name === 'writeFile' ? 'w' : 'a');
  // Node ignores the option on a FileHandle.
  const flushes = options.flush === true && (path !== undefined || form !== 'promise');
  const emptiesTarget = (name === 'copyFile' && targetOf(call, path) !== targetOf(call, dest)) || truncates(name, flag);
  return {
    call: `fs.${name}`,
    target: targetOf(call, dest ?? path),
    empties: (file, isTarget) => (name === 'cp' ? copiesOver(file, path!, dest!, args[2]) : isTarget && emptiesTarget),
    movesNames: name === 'rename' || name === 'link',
    resizes: name.endsWith('truncate'),
    setsTime: name.endsWith('utimes'),
    syncs: name.endsWith('sync') || (WRITES.has(name) && (flushes || isOpenSynchronously || isSynchronous(flag))),
  };
}

function targetOf({ name, args: [file] }: Call, path: string | undefined): number | undefined {
  if (path === undefined) return quietly(() => fs.fstatSync((file as { fd?: number }).fd ?? (file as number)).ino);
  const place = Buffer.isBuffer(file) && file.toString() === path ? file : path;
  return (name === 'lutimes' ? entryAt(place) : quietly(() => fs.statSync(place, { throwIfNoEntry: false })))?.ino;
}

function truncates(name: CallName, flag: unknown): boolean {
  if (!WRITES.has(name)) return false;
  return typeof flag === 'number' ? (flag & fs.constants.O_TRUNC) !== 0 : String(flag).includes('w');
}

/** With a filter, only a file that has changed is known to have been copied. */
function copiesOver(file: string, source: string, dest: string, options: unknown): boolean {
  const { force, filter } = Object(options) as fs.CopyOptions;
  if (force === false || filter || !isUnder([resolve(dest)], file)) return false;
  return entryAt(join(source, relative(dest, file))) !== undefined;
}
