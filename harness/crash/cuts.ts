// The model of the disk: what a kill and a power cut can leave. docs/crashes.md states it.
import type { Random } from '../base/random.js';
import type { Entry, Inode } from '../files/journal.js';
import { type Cut, type History, type Moment, nothingLost } from './history.js';

/** The power cuts at one point that undo the same names. Each file has all its data, or goes back to one of its moments. */
export interface Choice {
  readonly point: number;
  readonly names: number;
  readonly files: readonly (readonly [Inode, Moment[]])[];
}

/** In the middle, and where a parser is most easily fooled: before the last byte, and after the first. */
function tearsOf(entry: Entry): number[] {
  const length = entry.kind === 'data' ? entry.bytes.length : 0;
  return length < 2 ? [] : [...new Set([Math.floor(length / 2), length - 1, 1])];
}

function range(from: number, to: number): number[] {
  return Array.from({ length: to - from }, (_, offset) => from + offset);
}

/** Every kill from this entry on: first those between two entries, then those within a write. */
export function killsFrom({ entries }: History, start: number): Cut[] {
  const torn = range(start, entries.length).flatMap((index) => {
    const entry = entries[index]!;
    if (entry.kind !== 'data') return [];
    return tearsOf(entry).map((bytes) => ({
      ...nothingLost(index + 1),
      files: new Map([[entry.inode, { index, bytes }]]),
    }));
  });
  return [...range(start, entries.length + 1).map(nothingLost), ...torn];
}

/** The changes to names that can be undone: those after the last one that a sync of its directory has kept. */
function unsyncedNames(history: History, safe: number, point: number): number[] {
  const isSynced = (index: number): boolean => {
    const entry = history.entries[index]!;
    const names = entry.kind === 'names' ? [...entry.removed, ...entry.added] : [];
    return names.some(({ directory }) => history.lastSync(directory, point) > index);
  };
  const indexes = range(safe, point).filter((index) => /names|attributes/.test(history.entries[index]!.kind));
  return indexes.slice(indexes.findLastIndex(isSynced) + 1);
}

function unsyncedMoments(history: History, inode: Inode, safe: number, point: number): Moment[] {
  const first = Math.max(safe, history.lastSync(inode, point));
  return history
    .indexesOf(inode, 'data', point)
    .filter((index) => index >= first)
    .flatMap((index) => [0, ...tearsOf(history.entries[index]!)].map((bytes) => ({ index, bytes })));
}

/**
 * Every power cut from entry `start` on, where the entries before `safe` cannot be lost. Until the next sync, waiting
 * only adds to the disks that are possible, so the power goes just before each sync, and at the end.
 */
export function powerCutsFrom(history: History, safe: number, start: number): Choice[] {
  const { entries } = history;
  const points = range(start, entries.length).filter((index) => entries[index]!.kind === 'sync');
  return [...points, entries.length].flatMap((point) => {
    const moments = new Map<Inode, Moment[]>();
    const momentsOf = (inode: Inode): Moment[] =>
      moments.get(inode) ?? moments.set(inode, unsyncedMoments(history, inode, safe, point)).get(inode)!;
    return [...unsyncedNames(history, safe, point), point].map((names) => {
      const inodes = new Set(history.pathsAt(names).map(([, inode]) => inode));
      const files = [...inodes].map((inode) => [inode, momentsOf(inode)] as const).filter(([, all]) => all.length > 0);
      // By age and not by name, since a temporary name may be random.
      return { point, names, files: files.sort(([, a], [, b]) => a[0]!.index - b[0]!.index) };
    });
  });
}

export function countCuts({ files }: Choice): number {
  return files.reduce((product, [, moments]) => product * (moments.length + 1), 1);
}

export function allCuts({ point, names, files }: Choice): Cut[] {
  let losses: [Inode, Moment][][] = [[]];
  for (const [inode, moments] of files)
    losses = losses.flatMap((others) => [
      others,
      ...moments.map((moment): [Inode, Moment][] => [...others, [inode, moment]]),
    ]);
  return losses.map((lost) => ({ point, names, files: new Map(lost) }));
}

/** Most damage takes the loss of names alone, or of one file's data, so those are drawn most. */
export function drawCut(choices: readonly Choice[], random: Random): Cut {
  const { point, names, files } = random.pick(
    random.chance(0.3) ? choices.filter((choice) => choice.names === choice.point) : choices,
  );
  const style = files.length === 0 ? 'none' : random.pick(['none', 'one', 'one', 'one', 'some', 'all']);
  const losing =
    style === 'one'
      ? [random.pick(files)]
      : files.filter(() => style === 'all' || (style === 'some' && random.chance(0.5)));
  const lost = losing.map(([inode, moments]) => [inode, style === 'all' ? moments[0]! : random.pick(moments)] as const);
  return { point, names, files: new Map(lost) };
}
