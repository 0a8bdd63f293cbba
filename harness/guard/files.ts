import fs from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Intercept } from './intercept.js';

/** For each call that changes the disk, which of its arguments name what it changes. */
const CHANGED: Record<string, number[]> = {
  appendFile: [0],
  chmod: [0],
  chown: [0],
  copyFile: [1],
  cp: [1],
  createWriteStream: [0],
  lchmod: [0],
  lchown: [0],
  link: [0, 1],
  lutimes: [0],
  mkdir: [0],
  mkdtemp: [0],
  mkdtempDisposable: [0],
  rename: [0, 1],
  rm: [0],
  rmdir: [0],
  symlink: [1],
  truncate: [0],
  unlink: [0],
  utimes: [0],
  writeFile: [0],
};

const { O_APPEND, O_CREAT, O_RDWR, O_TRUNC, O_WRONLY } = fs.constants;
const { readlinkSync, realpathSync } = fs;
const MOST_LINKS = 40;

function opensToWrite(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & (O_APPEND | O_CREAT | O_RDWR | O_TRUNC | O_WRONLY)) !== 0;
  return typeof flags === 'string' && /[wa+]/.test(flags);
}

function orNothing(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Where a path leads, also if it does not exist yet or is a link to what does not. */
function destinationOf(path: string, links = 0): string {
  const real = orNothing(() => realpathSync.native(path));
  if (real !== undefined || dirname(path) === path) return real ?? path;
  const folder = destinationOf(dirname(path), links);
  const link = links < MOST_LINKS && orNothing(() => readlinkSync(path));
  return link ? destinationOf(isAbsolute(link) ? link : folder + sep + link, links + 1) : join(folder, basename(path));
}

/** Refuses changes to the disk outside `directory`. */
export function guardFiles(intercept: Intercept, directory: string): void {
  const inside = destinationOf(directory) + sep;
  const objectTo = (path: unknown): string | false => {
    // A descriptor was vetted when it was opened.
    if (typeof path !== 'string' && !(path instanceof Uint8Array) && !(path instanceof URL)) return false;
    const text = path instanceof URL ? fileURLToPath(path) : Buffer.from(path).toString();
    return !(destinationOf(text) + sep).startsWith(inside) && 'writes outside the temporary directory';
  };
  for (const owner of [fs, fs.promises]) {
    const inAllForms = (name: string, objection: Parameters<Intercept>[2]): void =>
      intercept(owner, [name, `${name}Sync`], objection);
    for (const [name, positions] of Object.entries(CHANGED))
      inAllForms(name, (args) => positions.map((position) => objectTo(args[position])).find(Boolean));
    inAllForms('open', ([path, flags]) => opensToWrite(flags) && objectTo(path));
    inAllForms('readFile', ([path, options]) => opensToWrite(Object(options).flag) && objectTo(path));
    // These work on a descriptor that was opened only to read.
    for (const name of ['fchmod', 'fchown', 'futimes']) inAllForms(name, () => 'changes the attributes of a file');
  }
}
