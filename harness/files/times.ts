import fs from 'node:fs';
import { join } from 'node:path';
import type { Callable } from '../faults/failure.js';
import type { CallName } from './call.js';
import { entryAt } from './paths.js';
import { quietly } from './scratch.js';

interface Stamp {
  /** As it stands on the disk. Any other means that the system has written the file since. */
  readonly mtimeMs: number;
  /** A read would set the one on the disk to the real time. */
  readonly accessed: number;
  readonly changed: number;
  readonly born: number;
}

/** Makes the times of files follow the subject's clock. They are set only when it moves, or when they are read. */
export class FileTimes {
  readonly #date: () => number;
  readonly #stamps = new Map<number, Stamp>();
  #mayHaveChanged = true;

  constructor(date: () => number) {
    this.#date = date;
  }

  noteCall(): void {
    this.#mayHaveChanged = true;
  }

  /** `keepFileTimes` is for after a copy that has given its files the times of their sources. */
  stampAll(roots: string[], keepFileTimes = false): void {
    if (!this.#mayHaveChanged && !keepFileTimes) return;
    this.#mayHaveChanged = false;
    const visit = (path: string): void => {
      if (this.#stamp(path, 'l', keepFileTimes && entryAt(path)?.isFile())?.isDirectory())
        quietly(() => fs.readdirSync(path).forEach((name) => visit(join(path, name))));
    };
    roots.forEach(visit);
  }

  /** After a call that succeeded, with the path, descriptor or FileHandle that it was given. */
  note(name: CallName, given: unknown, value: unknown): void {
    this.noteCall();
    const [, form, action] = /^([fl]?)(stat|utimes)$/.exec(name) ?? [];
    if (action === undefined) return;
    const file = (given as { fd?: number }).fd ?? (given as string | number);
    const stats = this.#stamp(file, form as '' | 'f' | 'l', action === 'utimes');
    if (stats === undefined) return;
    const stamp = this.#stamps.get(stats.ino)!;
    if (action === 'utimes') this.#stamps.set(stats.ino, { ...stamp, accessed: stats.atimeMs });
    else if (value) showTimes(value as fs.Stats, stamp);
  }

  /** Gives nothing for a file that is gone, or out of reach. */
  #stamp(file: string | number, form: '' | 'f' | 'l', isSetByUser = false): fs.Stats | undefined {
    const stat = (): fs.Stats => (fs[`${form}statSync`] as (file: unknown) => fs.Stats)(file);
    return quietly(() => {
      const date = this.#date();
      let stats = stat();
      const known = this.#stamps.get(stats.ino);
      if (known?.mtimeMs === stats.mtimeMs) return stats;
      if (!isSetByUser) {
        (fs[`${form}utimesSync`] as Callable)(file, new Date(date), new Date(date));
        stats = stat();
      }
      this.#stamps.set(stats.ino, {
        mtimeMs: stats.mtimeMs,
        accessed: stats.atimeMs,
        changed: date,
        born: known?.born ?? date,
      });
      return stats;
    });
  }
}

function showTimes(shown: fs.Stats, { mtimeMs, accessed, changed, born }: Stamp): void {
  const isBig = typeof (shown.size as unknown) === 'bigint';
  for (const [name, time] of Object.entries({ atime: accessed, mtime: mtimeMs, ctime: changed, birthtime: born })) {
    const whole = Math.round(time);
    const fields = isBig
      ? { [`${name}Ms`]: BigInt(whole), [`${name}Ns`]: BigInt(whole) * 1_000_000n }
      : { [`${name}Ms`]: whole };
    Object.assign(shown, fields, { [name]: new Date(whole) });
  }
}
