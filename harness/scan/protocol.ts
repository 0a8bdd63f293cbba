// What the command and the process that explores a module say to each other.
import type { Draft, Skip } from '../draft/draft.js';
import type { Module } from './module.js';

export interface ToExplorer {
  module: Module;
  /** The exports that were asked for. */
  only: string[] | undefined;
  /** From earlier processes: the exports that they dealt with, and the methods that ended them. */
  done: string[];
  barred: (Skip & { export: string })[];
  /** Where it may write. */
  directory: string;
  /** Its first line is kept as the name of the method that was called last. */
  callFile: string;
}

export type FromExplorer =
  | { unloadable: string }
  | { listed: { name: string; aliases: string[] }[]; chosen: string[] }
  | { trying: string }
  | { isBusy: true }
  | { drafted: Draft }
  | { skipped: Skip };
