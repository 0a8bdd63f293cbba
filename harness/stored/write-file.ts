import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { CheckError } from '../base/check-error.js';
import { reasonOf } from './system-error.js';

// These may lead to a plain file, such as the log of a job, that is not ours to replace.
const OPEN_STREAM = /^\/dev\/(stdout|stderr|fd\/\d+)$/;

/** Readers see the old file or the whole new one. Makes the folder, follows links and keeps the mode. */
export function writeAtomically(file: string, text: string): void {
  withTemporary(file, (temporary, mode) => {
    if (temporary === undefined) return fs.appendFileSync(file, text);
    fs.writeFileSync(temporary, text, { flag: 'wx', flush: true });
    if (mode !== undefined) fs.chmodSync(temporary, mode);
    fs.renameSync(temporary, resolveLinks(file));
  });
}

/** Fails now as `writeAtomically` would later. Leaves the file as it is. */
export function ensureWritable(file: string): void {
  withTemporary(file, (temporary) => {
    if (temporary !== undefined) fs.writeFileSync(temporary, '', { flag: 'wx' });
  });
}

/** The absolute path of the file itself, which need not exist. */
export function resolveLinks(file: string): string {
  try {
    return fs.realpathSync(file);
  } catch {
    const path = resolve(file);
    return dirname(path) === path ? path : join(resolveLinks(dirname(path)), basename(path));
  }
}

/** `write` gets no temporary path for a device, a pipe or a stream, which a rename would replace. */
function withTemporary(file: string, write: (temporary?: string, mode?: number) => void): void {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (stats?.isDirectory() || file.endsWith('/')) throw new Error('it is a folder');
    if (stats) fs.accessSync(file, fs.constants.W_OK);
    if (stats && (!stats.isFile() || OPEN_STREAM.test(file))) return write();
    const folder = dirname(resolveLinks(file));
    fs.mkdirSync(folder, { recursive: true });
    const temporary = join(folder, `.panic-check-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
    try {
      write(temporary, stats?.mode);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  } catch (error) {
    throw new CheckError('usage', `Cannot write ${file}: ${reasonOf(error)}.`);
  }
}
