import { createHash } from 'node:crypto';
import type { Disk } from '../files/disk.js';
import type { Image, Item, Origin } from '../files/image.js';
import { type Entry, type Inode, TOP } from '../files/journal.js';

/** How far the data of a file got: up to this entry, and this many bytes into it. */
export interface Moment {
  readonly index: number;
  readonly bytes: number;
}

/** Which entries of a journal are on the disk after a crash. */
export interface Cut {
  /** How many had been made. */
  readonly point: number;
  /** Changes to names from this entry on are undone. */
  readonly names: number;
  /** The files that do not have all their data. */
  readonly files: ReadonlyMap<Inode, Moment>;
}

export type Fate = 'kept' | 'torn' | 'lost' | 'not made';

type DataEntry = Entry & { kind: 'data' };

export function nothingLost(point: number): Cut {
  return { point, names: point, files: new Map() };
}

/** What a disk holds now. */
export function imageOf(disk: Disk): Image & { key: string } {
  const entries = [...disk.journal()];
  return new History(entries, disk.origin).diskAfter(nothingLost(entries.length));
}

/** Builds disks from a journal. */
export class History {
  readonly entries: readonly Entry[];
  readonly origin: Origin;
  /** For each inode, where its entries are, other than those of its names. */
  readonly #indexes = new Map<Inode, number[]>();
  readonly #digests = new Map<string, string>();

  constructor(entries: readonly Entry[], origin: Origin) {
    this.entries = entries;
    this.origin = origin;
    for (const [index, entry] of entries.entries()) {
      if (entry.kind === 'names') continue;
      (this.#indexes.get(entry.inode) ?? this.#indexes.set(entry.inode, []).get(entry.inode)!).push(index);
    }
  }

  /** Where an inode's entries of one kind are, among the first `point`. */
  indexesOf(inode: Inode, kind: Entry['kind'], point: number): number[] {
    return (this.#indexes.get(inode) ?? []).filter((index) => index < point && this.entries[index]!.kind === kind);
  }

  /** -1 if it has had none. */
  lastSync(inode: Inode, point: number): number {
    return this.indexesOf(inode, 'sync', point).at(-1) ?? -1;
  }

  fateOf(index: number, { point, names, files }: Cut): Fate {
    const entry = this.entries[index]!;
    if (index >= point) return 'not made';
    if (entry.kind === 'sync') return 'kept';
    if (entry.kind !== 'data') {
      return index < names || (entry.kind === 'attributes' && index < this.lastSync(entry.inode, point))
        ? 'kept'
        : 'lost';
    }
    const moment = files.get(entry.inode);
    if (moment === undefined || index < moment.index) return 'kept';
    return index === moment.index && moment.bytes > 0 ? 'torn' : 'lost';
  }

  /** The paths that there are after this many entries. */
  pathsAt(count: number): [string, Inode][] {
    const directories = new Map<Inode, Map<string, Inode>>();
    const namesIn = (inode: Inode): Map<string, Inode> =>
      directories.get(inode) ?? directories.set(inode, new Map()).get(inode)!;
    for (const entry of this.entries.slice(0, count)) {
      if (entry.kind !== 'names') continue;
      for (const { directory, name } of entry.removed) namesIn(directory).delete(name);
      for (const { directory, name, inode } of entry.added) namesIn(directory).set(name, inode);
    }
    const below = (directory: Inode, prefix: string): [string, Inode][] =>
      [...(directories.get(directory) ?? [])]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .flatMap(([name, inode]) => [[prefix + name, inode], ...below(inode, `${prefix}${name}/`)]);
    return below(TOP, '');
  }

  /** `key` is the same for disks that hold the same. */
  diskAfter(cut: Cut): Image & { key: string } {
    const firstPaths = new Map<Inode, string>();
    const parts: unknown[] = [];
    const items = this.pathsAt(cut.names).map(([path, inode]): Item => {
      const indexes = (this.#indexes.get(inode) ?? []).filter((index) => /kept|torn/.test(this.fateOf(index, cut)));
      let { mode, date } = inode;
      let setDate: number | undefined;
      for (const entry of indexes.map((index) => this.entries[index]!)) {
        if (entry.kind === 'data') [date, setDate] = [entry.date, undefined];
        else if (entry.kind === 'attributes') [mode, setDate] = [entry.mode, entry.date ?? setDate];
      }
      const writes = indexes.filter((index) => this.entries[index]!.kind === 'data');
      const tornAt = cut.files.get(inode)?.bytes ?? 0;
      const content = (): Buffer => this.#content(writes, tornAt);
      const version = `${writes.at(-1)} ${tornAt}`;
      if (!this.#digests.has(version)) this.#digests.set(version, createHash('sha256').update(content()).digest('hex'));
      parts.push([path, inode.kind, inode.linkTo, firstPaths.get(inode), mode, setDate, this.#digests.get(version)]);
      firstPaths.set(inode, path);
      return { path, inode, mode, date: setDate ?? date, content };
    });
    return { items, origin: this.origin, key: JSON.stringify(parts) };
  }

  /** Of the last write only `tornAt` bytes are made, unless that is 0. */
  #content(indexes: number[], tornAt: number): Buffer {
    const writes = indexes.map((index) => this.entries[index] as DataEntry);
    const content = Buffer.alloc(writes.reduce((most, { size }) => Math.max(most, size), 0));
    let length = 0;
    for (const [place, { offset, bytes, size }] of writes.entries()) {
      const isTorn = tornAt > 0 && place === writes.length - 1;
      const next = isTorn ? Math.max(length, offset + tornAt) : size;
      bytes.copy(content, offset, 0, isTorn ? tornAt : bytes.length);
      if (next < length) content.fill(0, next, length);
      length = next;
    }
    return content.subarray(0, length);
  }
}
