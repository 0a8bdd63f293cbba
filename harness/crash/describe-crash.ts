import { isUtf8 } from 'node:buffer';
import { count } from '../../reports/describe/printable.js';
import type { CrashedDisk, DiskChange } from '../base/result.js';
import type { Item, Origin } from '../files/image.js';
import type { Entry } from '../files/journal.js';
import type { Crash } from './crashes.js';
import { cureFor } from './cure.js';

const MOST_CHANGES = 60;
const MOST_FILES = 40;
const MOST_BYTES = 200;

/** Relative to its root, unless there are several. */
function pathText(path: string, { roots, aliases }: Origin): string {
  const [root, ...names] = Buffer.from(path, 'latin1').toString().split('/');
  return aliases.apply((roots.length > 1 ? [roots[Number(root)], ...names] : names).join('/') || '.');
}

function changeText(entry: Entry, origin: Origin): string {
  const quoted = ({ path }: { path: string }): string => JSON.stringify(pathText(path, origin));
  if (entry.kind === 'sync') return `sync ${quoted(entry)}`;
  if (entry.kind === 'attributes') return `set the ${entry.date === undefined ? 'mode' : 'time'} of ${quoted(entry)}`;
  if (entry.kind === 'data') {
    if (entry.bytes.length > 0) return `write ${count(entry.bytes.length, 'byte')} to ${quoted(entry)}`;
    return entry.size === 0 ? `empty ${quoted(entry)}` : `resize ${quoted(entry)} to ${count(entry.size, 'byte')}`;
  }
  const [added] = entry.added;
  if (added === undefined) return `remove ${quoted(entry.removed.at(-1)!)}`;
  const source = entry.removed.find(({ inode }) => inode === added.inode);
  return source ? `rename ${quoted(source)} to ${quoted(added)}` : `create ${quoted(added)}`;
}

function fileOf({ path, inode, content }: Item, origin: Origin): CrashedDisk['files'][number] {
  const name = pathText(path, origin);
  if (inode.kind === 'directory') return { path: `${name}/`, content: '' };
  if (inode.kind === 'link') return { path: name, content: `a link to ${origin.aliases.apply(inode.linkTo!)}` };
  const bytes = content();
  // The end is where a torn write shows.
  const [shown, lead] = [bytes.subarray(-MOST_BYTES), bytes.length > MOST_BYTES ? '…' : ''];
  // A write may be torn within a character.
  const isText = [0, 1, 2, 3].some((cut) => bytes.length > cut && isUtf8(bytes.subarray(0, bytes.length - cut)));
  const text = isText ? JSON.stringify(origin.aliases.apply(shown.toString())) : shown.toString('hex');
  return { path: name, content: bytes.length === 0 ? 'empty' : `${count(bytes.length, 'byte')}: ${lead}${text}` };
}

/** The changes from the first step that lost any, and the files that they left. */
export function describeCrash(crash: Crash): CrashedDisk {
  const { recording, cut, disk, hadReturned } = crash;
  const { history, ends } = recording;
  const all = history.entries.flatMap((entry, index): DiskChange[] => {
    const step = ends.findIndex(({ entries }) => index < entries);
    if (step === 0) return [];
    const fate = history.fateOf(index, cut);
    const part = entry.kind === 'data' && fate === 'torn' ? cut.files.get(entry.inode)!.bytes : undefined;
    return [{ step, call: entry.call, change: changeText(entry, disk.origin), fate, ...(part && { bytes: part }) }];
  });
  const firstStep = all.find(({ fate }) => fate !== 'kept')?.step ?? ends.length - 1;
  const changes = all.filter(({ step }) => step >= firstStep);
  const firstMissing = changes.findIndex(({ fate }) => fate !== 'kept');
  const from = Math.max(0, Math.min(firstMissing - MOST_CHANGES / 2, changes.length - MOST_CHANGES));
  const files = disk.items.filter(({ path }) => path.includes('/'));
  return {
    hadReturned,
    changes: changes.slice(from, from + MOST_CHANGES),
    moreChanges: Math.max(0, changes.length - MOST_CHANGES),
    files: files.slice(0, MOST_FILES).map((item) => fileOf(item, disk.origin)),
    moreFiles: Math.max(0, files.length - MOST_FILES),
    cure: cureFor(crash),
  };
}
