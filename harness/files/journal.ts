// What calls did to a disk is learnt by looking at it after each, so every form of every call is covered alike.
import fs from 'node:fs';
import { sep } from 'node:path';
import type { Effect } from './effects.js';
import { entryAt } from './paths.js';
import { permissions, withAccess } from './tree.js';

/** A file, directory or symbolic link, whatever names it has, as it was when it came to be. */
export interface Inode {
  readonly kind: 'file' | 'directory' | 'link';
  readonly mode: number;
  readonly date: number;
  readonly linkTo: string | undefined;
}

/** Names and paths hold a character for each byte, since they need not be valid UTF-8. */
export interface Name {
  readonly directory: Inode;
  readonly name: string;
  readonly path: string;
  readonly inode: Inode;
}

/** `bytes` go to `offset`, and the file is then `size` long. With no bytes, only its size changes. */
export interface Patch {
  readonly offset: number;
  readonly bytes: Buffer;
  readonly size: number;
}

type Change =
  | { readonly kind: 'names'; readonly removed: readonly Name[]; readonly added: readonly Name[] }
  | ({ readonly inode: Inode; readonly path: string } & (
      | ({ readonly kind: 'data'; readonly date: number; readonly appends: boolean } & Patch)
      | { readonly kind: 'attributes'; readonly mode: number; readonly date: number | undefined }
      | { readonly kind: 'sync' }
    ));

/** One change, and the call that made it. Only a write can happen in part. */
export type Entry = Change & { readonly call: string };

/** An inode as it was last seen. Its path starts with the number of its root. */
interface Known {
  readonly inode: Inode;
  path: string;
  mode: number;
  content: Buffer;
  stamp: string;
  names: Name[];
}

interface Found {
  readonly known: Known;
  readonly place: Buffer;
  readonly stats: fs.Stats;
}

/** Its names are the numbers of the roots. */
export const TOP: Inode = { kind: 'directory', mode: 0, date: 0, linkTo: undefined };
const EMPTY = Buffer.alloc(0);

/** All changes to the directories of one subject, in order. The first ones make what was there at its start. */
export class Journal {
  readonly entries: Entry[] = [];
  readonly #roots: readonly string[];
  readonly #date: (() => number) | undefined;
  readonly #known = new Map<Inode, Known>();
  /** By the system's number, which it gives out again once an inode is gone. */
  readonly #numbered = new Map<number, Known>();
  #present = new Map<Inode, Found>();

  constructor(roots: readonly string[], date: (() => number) | undefined) {
    this.#roots = roots;
    this.#date = date;
    this.#track(TOP);
  }

  /** Enters all that has changed since the last look, as the work of this call. */
  look(effect: Effect): void {
    const { call } = effect;
    const earlier = this.#present;
    const { removed, added } = this.#lookAtNames();
    const unread = new Map(this.#present);
    const read = (inode: Inode): void => {
      const found = unread.get(inode);
      if (unread.delete(inode)) this.#lookAt(found!, effect);
    };
    if (effect.movesNames && removed.length + added.length > 0) {
      // What comes from outside was written unseen, and is taken to be synced.
      for (const { inode, path } of added.filter((name) => name.inode.kind === 'file' && !earlier.has(name.inode))) {
        read(inode);
        this.entries.push({ call, kind: 'sync', inode, path });
      }
      this.entries.push({ call, kind: 'names', removed, added });
    } else {
      for (const name of removed) this.entries.push({ call, kind: 'names', removed: [name], added: [] });
      for (const name of added) {
        this.entries.push({ call, kind: 'names', removed: [], added: [name] });
        read(name.inode);
      }
    }
    for (const inode of unread.keys()) read(inode);
  }

  /** Gives the function that enters the sync of a call's file. Until the call has answered, nobody can count on it. */
  beginSync({ call, target }: Effect): () => void {
    const known = this.#numbered.get(target!);
    return () => {
      if (known) this.entries.push({ call, kind: 'sync', inode: known.inode, path: known.path });
    };
  }

  #lookAtNames(): { removed: Name[]; added: Name[] } {
    const present = new Map<Inode, Found>();
    const [dropped, added]: [Name[], Name[]] = [[], []];
    const list = (directory: Known, children: [name: string, place: Buffer][]): void => {
      const earlier = new Map(directory.names.map((each) => [each.name, each]));
      directory.names = children.flatMap(([name, place]) => {
        const stats = entryAt(place);
        const known = stats && this.#identify(place, stats, present);
        if (!known) return [];
        const { inode } = known;
        const now = { directory: directory.inode, name, path: (known.path = `${directory.path}${name}`), inode };
        if (earlier.get(name)?.inode === inode) earlier.delete(name);
        else added.push(now);
        present.set(inode, { known, place, stats });
        if (inode.kind !== 'directory') return now;
        known.path += '/';
        withAccess(place, stats, 0o500, () => list(known, childrenOf(place)));
        return now;
      });
      dropped.push(...earlier.values());
    };
    list(
      this.#known.get(TOP)!,
      this.#roots.map((root, index) => [String(index), Buffer.from(root)]),
    );
    this.#present = present;
    const withContents = (name: Name): Name[] =>
      present.has(name.inode) ? [name] : [...this.#known.get(name.inode)!.names.flatMap(withContents), name];
    return { removed: dropped.flatMap(withContents), added };
  }

  /** Nothing for a socket or a pipe, which holds no data. */
  #identify(place: Buffer, stats: fs.Stats, found: Map<Inode, Found>): Known | undefined {
    const kind = stats.isFile() ? 'file' : stats.isDirectory() ? 'directory' : stats.isSymbolicLink() && 'link';
    if (!kind) return undefined;
    const linkTo = kind === 'link' ? fs.readlinkSync(place) : undefined;
    const known = this.#numbered.get(stats.ino);
    const isAlive = known && (this.#present.has(known.inode) || found.has(known.inode));
    if (isAlive && known.inode.kind === kind && known.inode.linkTo === linkTo) return known;
    const made = this.#track({ kind, linkTo, mode: permissions(stats), date: this.#date?.() ?? stats.mtimeMs });
    this.#numbered.set(stats.ino, made);
    return made;
  }

  #track(inode: Inode): Known {
    const known = { inode, path: '', mode: inode.mode, content: EMPTY, stamp: '', names: [] };
    this.#known.set(inode, known);
    return known;
  }

  #lookAt({ known, place, stats }: Found, effect: Effect): void {
    const about = { call: effect.call, inode: known.inode, path: known.path };
    const isTarget = stats.ino === effect.target;
    const isEmptied = known.inode.kind === 'file' && effect.empties(place.toString(), isTarget);
    const stamp = `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    if (known.inode.kind === 'file' && (isTarget || isEmptied || stamp !== known.stamp)) {
      const content = withAccess(place, stats, 0o400, () => fs.readFileSync(place));
      const date = this.#date?.() ?? stats.mtimeMs;
      for (const next of isEmptied ? [EMPTY, content] : [content]) {
        if (next.equals(known.content)) continue;
        const patch = effect.resizes ? resizing(next.length) : patchBetween(known.content, next);
        const appends = patch.offset === known.content.length && !isEmptied;
        this.entries.push({ ...about, kind: 'data', date, appends, ...patch });
        known.content = next;
      }
      known.stamp = stamp;
    }
    const date = isTarget && effect.setsTime ? stats.mtimeMs : undefined;
    if (date === undefined && permissions(stats) === known.mode) return;
    this.entries.push({ ...about, kind: 'attributes', mode: (known.mode = permissions(stats)), date });
  }
}

function childrenOf(directory: Buffer): [string, Buffer][] {
  const names = fs.readdirSync(directory, 'latin1').sort();
  return names.map((name) => [name, Buffer.concat([directory, Buffer.from(sep + name, 'latin1')])]);
}

function resizing(size: number): Patch {
  return { offset: size, bytes: EMPTY, size };
}

function patchBetween(old: Buffer, next: Buffer): Patch {
  let [offset, end] = [old.equals(next.subarray(0, old.length)) ? old.length : 0, next.length];
  while (offset < end && old[offset] === next[offset]) offset++;
  while (end > offset && old[end - 1] === next[end - 1]) end--;
  // A copy, so that the whole content need not be kept.
  return { offset, bytes: Buffer.from(next.subarray(offset, end)), size: next.length };
}
