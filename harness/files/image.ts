import fs from 'node:fs';
import { sep } from 'node:path';
import type { Aliases } from './aliases.js';
import type { Inode } from './journal.js';
import { ROOT_MODE } from './tree.js';

/** One name on a disk. Its path starts with the number of its root, and holds a character for each byte. */
export interface Item {
  readonly path: string;
  readonly inode: Inode;
  readonly mode: number;
  readonly date: number;
  readonly content: () => Buffer;
}

/** The disk that an image was taken of. */
export interface Origin {
  readonly roots: readonly string[];
  readonly aliases: Aliases;
}

/** All that a disk holds. A directory comes before what is in it. */
export interface Image {
  readonly items: readonly Item[];
  readonly origin: Origin;
}

/** Where a path of the original is in the copy. One that leads elsewhere stays. */
export function moved(path: string, from: readonly string[], to: readonly string[]): string {
  const index = from.findIndex((root) => path === root || path.startsWith(root + sep));
  return index < 0 ? path : to[index]! + path.slice(from[index]!.length);
}

/** Fills empty roots. Gives the place of each item. */
export function writeImage({ items, origin }: Image, roots: readonly string[]): Buffer[] {
  const firstPlaces = new Map<Inode, Buffer>();
  for (const [index, root] of roots.entries()) {
    if (!items.some(({ path, inode }) => path === String(index) && inode.kind === 'directory')) fs.rmdirSync(root);
  }
  const places = items.map(({ path, inode, content }) => {
    const [root, ...names] = path.split('/');
    const place = Buffer.concat([Buffer.from(roots[Number(root)]!), Buffer.from(['', ...names].join(sep), 'latin1')]);
    const first = firstPlaces.get(inode);
    if (inode.kind === 'link') fs.symlinkSync(moved(inode.linkTo!, origin.roots, roots), place);
    else if (first) fs.linkSync(first, place);
    else if (inode.kind === 'file') fs.writeFileSync(place, content(), { flag: 'wx' });
    else if (names.length > 0) fs.mkdirSync(place, ROOT_MODE);
    firstPlaces.set(inode, place);
    return place;
  });
  // From the inside out, since a mode may shut a directory.
  for (const [index, { inode, mode, date }] of [...items.entries()].reverse()) {
    fs.lutimesSync(places[index]!, date / 1000, date / 1000);
    if (inode.kind !== 'link') fs.chmodSync(places[index]!, mode);
  }
  return places;
}
