import fs from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import type { Injector } from '../faults/injector.js';

export interface Descriptor {
  /**
   * It is `unsure` after a `close` that failed. Systems disagree on whether that closes it, so it counts as released
   * and may still be closed again.
   */
  state: 'open' | 'unsure' | 'closing' | 'closed';
  readonly writable: boolean;
  /** Each write to it is synced. */
  readonly synchronous: boolean;
  readonly inode: string | undefined;
  readonly release: () => void;
  /** Really closes it, for a subject that never did. */
  readonly abandon: () => void;
}

/** Who opened each number last. The system gives a closed number out again. */
const holders = new Map<number, Descriptors>();

/** The descriptors, FileHandles and Dirs that one subject has opened under its directories. */
export class Descriptors {
  readonly #injector: Injector;
  readonly #known = new Map<unknown, Descriptor>();

  constructor(injector: Injector) {
    this.#injector = injector;
  }

  /** A closed number is still known, to notice a second `close`, until it stands for another file. */
  find(file: unknown): Descriptor | undefined {
    const descriptor = this.#known.get(file);
    if (descriptor === undefined || typeof file !== 'number' || descriptor.state === 'open') return descriptor;
    const inode = inodeOf(file);
    return inode === undefined || (inode === descriptor.inode && descriptor.state !== 'closed')
      ? descriptor
      : undefined;
  }

  addNumber(fd: number, flags: unknown): void {
    const inode = inodeOf(fd);
    const abandon = (): void => {
      if (inodeOf(fd) === inode) fs.closeSync(fd);
    };
    this.#hold(fd, this.#open('fs.open', flags, inode, abandon));
  }

  addHandle(handle: FileHandle, flags: unknown): void {
    const descriptor = this.#open('fs.open', flags, inodeOf(handle.fd), closerOf(handle));
    this.#known.set(handle, descriptor);
    this.#hold(handle.fd, descriptor);
  }

  addDir(dir: fs.Dir): void {
    this.#known.set(dir, this.#open('fs.opendir', 'r', undefined, closerOf(dir)));
  }

  /** The subject asks to close it. Twice is harmless on an object, but a number may by then be someone else's. */
  close(file: unknown, fails: boolean): void {
    const descriptor = this.#known.get(file)!;
    const { state } = descriptor;
    const isNumber = typeof file === 'number';
    if (state === 'open' || (isNumber && state !== 'unsure')) descriptor.release();
    if (state !== 'closed') descriptor.state = fails && isNumber ? 'unsure' : 'closing';
  }

  /** The system has closed it. Its number may have been opened again before this is known. */
  closed(file: unknown): void {
    const descriptor = this.#known.get(file);
    if (descriptor?.state === 'closing') descriptor.state = 'closed';
  }

  abandonAll(): void {
    for (const { state, abandon } of new Set(this.#known.values())) if (state !== 'closed') abandon();
    this.#known.clear();
  }

  #open(site: string, flags: unknown, inode: string | undefined, abandon: () => void): Descriptor {
    const [writable, synchronous] = [isWritable(flags), isSynchronous(flags)];
    return { state: 'open', writable, synchronous, inode, release: this.#injector.acquire(site), abandon };
  }

  #hold(fd: number, descriptor: Descriptor): void {
    const earlier = holders.get(fd);
    if (earlier) earlier.#known.delete(fd);
    holders.set(fd, this);
    this.#known.set(fd, descriptor);
  }
}

function closerOf(object: { close(): Promise<void> }): () => void {
  const close = object.close.bind(object);
  return () => void close().catch(() => {});
}

function isWritable(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) !== 0;
  return typeof flags === 'string' && /[wa+]/.test(flags);
}

export function isSynchronous(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & (fs.constants.O_SYNC | fs.constants.O_DSYNC)) !== 0;
  return typeof flags === 'string' && flags.includes('s');
}

function inodeOf(fd: number): string | undefined {
  try {
    const { dev, ino } = fs.fstatSync(fd);
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}
