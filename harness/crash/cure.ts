import type { CrashCure } from '../base/result.js';
import type { Inode } from '../files/journal.js';
import type { Crash } from './crashes.js';

/** The step that would have ruled this disk out, or made it harmless. */
export function cureFor({ recording: { history, ends }, cut, hadReturned, fewestSteps }: Crash): CrashCure {
  const { entries } = history;
  const start = ends.at(-2)!.entries;
  const namesBetween = (from: number, to: number, side: 'added' | 'removed', inode: Inode): boolean =>
    entries.slice(from, to).some((entry) => entry.kind === 'names' && entry[side].some((name) => name.inode === inode));
  const losesNames = cut.names < cut.point;

  for (const [inode, { index }] of cut.files) if (namesBetween(index, cut.names, 'added', inode)) return 'sync-first';
  const [damaged] = cut.files;
  // A kill within a write leaves only that write unfinished.
  const isOnlyTorn = damaged && cut.files.size === 1 && damaged[1].index === cut.point - 1 && damaged[1].bytes > 0;
  const wasAcknowledged = fewestSteps === ends.length - 1 && hadReturned;
  if (damaged && (wasAcknowledged || (!isOnlyTorn && damaged[1].index < cut.point - 1))) return 'sync-file';

  // The write that was cut off, unless it is to a temporary file or a lock.
  const index = damaged?.[1].index ?? cut.point;
  const write = entries[index];
  if (write?.kind !== 'data' || namesBetween(index, entries.length, 'removed', write.inode))
    return losesNames ? 'sync-directory' : 'recover';
  const begun = history.indexesOf(write.inode, 'data', index).filter((earlier) => earlier >= start);
  const isNew = namesBetween(start, index, 'added', write.inode) && write.call !== 'fs.appendFile';
  const appends = [...begun, index].every((each) => entries[each]!.kind === 'data' && entries[each]!.appends);
  const isUntouched = !damaged && begun.length === 0;
  // No sync of the directory saves an old file that is half overwritten.
  if (losesNames && (isNew || appends || isUntouched)) return 'sync-directory';
  if (isUntouched && !isNew) return 'recover';
  return appends && !isNew ? 'cut-record' : 'replace';
}
