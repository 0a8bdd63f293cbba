/** The functions of `node:fs` that are hooked, each in every form that this version of Node has. */
export const CALL_NAMES = [
  'access',
  'appendFile',
  'chmod',
  'chown',
  'close',
  'copyFile',
  'cp',
  'exists',
  'fchmod',
  'fchown',
  'fdatasync',
  'fstat',
  'fsync',
  'ftruncate',
  'futimes',
  'lchmod',
  'lchown',
  'link',
  'lstat',
  'lutimes',
  'mkdir',
  'mkdtemp',
  'mkdtempDisposable',
  'mkstemp',
  'open',
  'openAsBlob',
  'opendir',
  'read',
  'readdir',
  'readFile',
  'readlink',
  'readv',
  'realpath',
  'rename',
  'rm',
  'rmdir',
  'stat',
  'statfs',
  'symlink',
  'truncate',
  'unlink',
  'utimes',
  'write',
  'writeFile',
  'writev',
] as const;

export type CallName = (typeof CALL_NAMES)[number];

export type Form = 'sync' | 'callback' | 'promise';

const ON_A_DESCRIPTOR = /^(f.*|close|readv?|writev?)$/;
const ON_EITHER = new Set<CallName>(['appendFile', 'readFile', 'writeFile']);

/** Whether the call takes a path, and not only a descriptor. */
export function takesPath(name: CallName): boolean {
  return !ON_A_DESCRIPTOR.test(name);
}

/** Whether the call takes this as an open file: a FileHandle in the promise form, and a number in the others. */
export function takesAsOpenFile(name: CallName, form: Form, file: unknown): boolean {
  if (takesPath(name) && !ON_EITHER.has(name)) return false;
  return typeof (form === 'promise' ? (file as { fd?: unknown } | undefined)?.fd : file) === 'number';
}

/** One call of `node:fs`. A method of a FileHandle is a call whose first argument is the handle. */
export interface Call {
  readonly name: CallName;
  readonly form: Form;
  /** For `realpath`: the system's own, not Node's. */
  readonly native?: boolean;
  /** Without the callback. */
  readonly args: unknown[];
  readonly callback?: (...outcome: unknown[]) => void;
  /** Calls Node's own function. */
  readonly invoke: (args: unknown[]) => unknown;
}
