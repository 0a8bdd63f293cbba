// Calls that work through several entries, and so can stop between two of them.
import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isThenable } from '../base/task.js';
import { failure, type FileFailure, type PartialWork, partway } from './file-failure.js';
import { entryAt } from './paths.js';

interface Options {
  recursive?: boolean;
  filter?: (source: string, destination: string) => unknown;
}

export function isRecursive(options: unknown): boolean {
  return (options as Options | undefined)?.recursive === true;
}

/** A recursive removal that gets rid of one entry. */
export function partialRemoval(path: string): FileFailure {
  const after = (): void => {
    const [first] = entryAt(path)?.isDirectory() ? fs.readdirSync(path).sort() : [];
    if (first !== undefined) fs.rmSync(join(path, first), { recursive: true, force: true });
  };
  return partway('EIO', 'rmdir', { after });
}

/** A recursive `mkdir` that makes the parents only. */
export function partialMkdir(path: string, options: unknown): FileFailure {
  return partway('ENOSPC', 'mkdir', { args: [dirname(path), options] });
}

/** When a copy fails after it has opened its destination, Node removes that file, even one that was there before. */
export function lostCopy(args: unknown[], source: string, destination: string): FileFailure[] {
  if (resolve(source) === resolve(destination)) return [];
  const work: PartialWork = { args, after: () => fs.rmSync(destination, { force: true }) };
  return [failure('ENOSPC', 'copyfile', work), failure('EIO', 'copyfile', work)];
}

/** A recursive copy that misses one file. */
export function partialCopy([source, destination, options]: unknown[]): FileFailure[] {
  const { filter = () => true } = (options ?? {}) as Options;
  let missed = false;
  const admits = (wanted: unknown, path: string): unknown => {
    if (!wanted || missed || entryAt(path)?.isDirectory()) return wanted;
    missed = true;
    return false;
  };
  const allButOne: Options['filter'] = (from, to) => {
    const wanted = filter(from, to);
    return isThenable(wanted) ? Promise.resolve(wanted).then((value) => admits(value, from)) : admits(wanted, from);
  };
  const work: PartialWork = { args: [source, destination, { ...(options as Options), filter: allButOne }] };
  return [failure('ENOSPC', 'copyfile'), failure('EIO', 'copyfile'), partway('ENOSPC', 'copyfile', work)];
}
