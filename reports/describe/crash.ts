import type { CrashedDisk, DiskChange, Violation } from '../../harness/base/result.js';
import { count, printable } from './printable.js';

/** Rows of printable cells, under a title that holds no user's text. */
export interface CrashTable {
  title: string;
  headings: string[];
  rows: { cells: string[]; isMissing: boolean }[];
  /** What is left out, or that there is nothing. */
  remark: string | undefined;
}

const FATES = { kept: 'on the disk', torn: 'torn', lost: 'lost', 'not made': 'not made' };

/** Such as `the power was cut after it returned`. */
export function crashText({ fault, crash }: Violation): string | undefined {
  if (fault?.schedule !== 'kill' && fault?.schedule !== 'power-cut') return undefined;
  const what = fault.schedule === 'kill' ? 'the process was killed' : 'the power was cut';
  return `${what} ${crash?.hadReturned ? 'after it returned' : 'during this step'}`;
}

function changeCells({ step, call, change, fate, bytes }: DiskChange): string[] {
  const text = bytes === undefined ? FATES[fate] : `torn after ${count(bytes, 'byte')}`;
  return [text, `step ${step}`, printable(call), printable(change)];
}

function remarkOn(shown: unknown[], more: number, noun: string): string | undefined {
  return shown.length === 0 ? 'none' : more > 0 ? `… ${count(more, `more ${noun}`)}` : undefined;
}

export function crashTables(crash: CrashedDisk | undefined): CrashTable[] {
  if (crash === undefined) return [];
  const { changes, moreChanges, files, moreFiles } = crash;
  return [
    {
      title: 'changes to the disk',
      headings: ['after the crash', 'step', 'call', 'change'],
      rows: changes.map((change) => ({ cells: changeCells(change), isMissing: change.fate !== 'kept' })),
      remark: remarkOn(changes, moreChanges, 'change'),
    },
    {
      title: 'files that restart found',
      headings: ['path', 'content'],
      rows: files.map(({ path, content }) => ({ cells: [printable(path), printable(content)], isMissing: false })),
      remark: remarkOn(files, moreFiles, 'file'),
    },
  ];
}
