import { getSystemErrorMap } from 'node:util';
import type { Failure } from '../faults/failure.js';
import type { Paths } from './paths.js';

export type Code = 'EACCES' | 'EIO' | 'EMFILE' | 'ENOSPC';

/** What a call does before it fails. */
export interface PartialWork {
  /** Node's own function is called with these, in place of the subject's arguments. Without them it is not called. */
  args?: unknown[];
  /** Runs unless that call fails, with what it gave. */
  after?: (values: unknown[]) => void;
}

export interface FileFailure extends Failure {
  /** Absent when no error is reported. */
  readonly code?: Code;
  readonly syscall: string;
  readonly work?: PartialWork | undefined;
}

// Libraries retry EACCES and EMFILE for up to a minute by the clock. A lasting EIO tests the same error paths.
const LASTS: Record<Code, Failure['lasts']> = {
  EACCES: 'once',
  EMFILE: 'once',
  EIO: 'at its site',
  ENOSPC: 'everywhere',
};

export function failure(code: Code, syscall: string, work?: PartialWork): FileFailure {
  return { name: code, lasts: LASTS[code], code, syscall, work };
}

export function partway(code: Code, syscall: string, work: PartialWork): FileFailure {
  return { ...failure(code, syscall, work), name: `${code} partway`, returnsAs: code };
}

/** A write comes up short when the disk fills, so under `persistent` the next one gets ENOSPC. */
export function shortWrite(work: PartialWork): FileFailure {
  return { name: 'short write', lasts: 'everywhere', returnsAs: 'ENOSPC', syscall: 'write', work };
}

/** The `fsync` that the option `flush` asks for fails when all of the data is stored. */
export function failedFlush(args: unknown[]): FileFailure {
  return { ...failure('EIO', 'fsync', { args }), name: 'EIO at flush', returnsAs: 'EIO' };
}

const ON_A_DESCRIPTOR = new Set(['read', 'write', 'fsync', 'ftruncate']);
let systemErrors: [errno: number, [code: string, description: string]][] | undefined;

/** The error as Node words it. A system call on a descriptor names no path, even inside `writeFile`. */
export function systemError(code: Code, syscall: string, paths: Paths): Error {
  systemErrors ??= [...getSystemErrorMap()];
  const [errno, [, description]] = systemErrors.find(([, [name]]) => name === code)!;
  const { path, dest } = ON_A_DESCRIPTOR.has(syscall) ? { path: undefined, dest: undefined } : paths;
  const places = (path === undefined ? '' : ` '${path}'`) + (dest === undefined ? '' : ` -> '${dest}'`);
  const error = new Error(`${code}: ${description}, ${syscall}${places}`);
  return Object.assign(error, { errno, code, syscall }, path !== undefined && { path }, dest !== undefined && { dest });
}
