import fs from 'node:fs';
import { dirname } from 'node:path';
import type { Call, CallName } from './call.js';
import { failedFlush, failure, type FileFailure } from './file-failure.js';
import type { Paths } from './paths.js';
import { isRecursive, lostCopy, partialCopy, partialMkdir, partialRemoval } from './tree-failures.js';
import { writeFailures, writeFileFailures } from './write-failures.js';

/** A call and what it finds. */
export interface Situation extends Paths {
  call: Call;
  /** What is at a path, or `unknown` while an earlier call may still change that. */
  kindAt(this: void, path: string): 'directory' | 'file' | 'nothing' | 'unknown';
}

type Rule = (situation: Situation) => FileFailure[];

const onDescriptor =
  (syscall: string): Rule =>
  () => [failure('EIO', syscall)];
const onPath =
  (syscall: string): Rule =>
  () => [failure('EACCES', syscall), failure('EIO', syscall)];
const opening = (syscall: string): FileFailure[] => [failure('EACCES', syscall), failure('EMFILE', syscall)];
const listing =
  (syscall: string): Rule =>
  () => [...opening(syscall), failure('EIO', syscall)];
const adding =
  (syscall: string): Rule =>
  (situation) => [...onPath(syscall)(situation), ...noRoom(syscall, situation)];

/** Opens the file, unless it is given a descriptor, and goes on. */
const afterOpening =
  (rest: Rule): Rule =>
  (situation) =>
    situation.path === undefined ? rest(situation) : [...opening('open'), ...rest(situation)];

function mayBeNew({ kindAt }: Situation, path: string): boolean {
  return ['nothing', 'unknown'].includes(kindAt(path));
}

/** Only a new name takes space, so a full disk still lets a rename replace a file. */
function noRoom(syscall: string, situation: Situation): FileFailure[] {
  return mayBeNew(situation, situation.dest ?? situation.path!) ? [failure('ENOSPC', syscall)] : [];
}

function open(situation: Situation): FileFailure[] {
  const flags = situation.call.args[1];
  const creates =
    typeof flags === 'number' ? flags & fs.constants.O_CREAT : typeof flags === 'string' && /[wa]/.test(flags);
  return [...listing('open')(situation), ...(creates ? noRoom('open', situation) : [])];
}

function writeFile(situation: Situation): FileFailure[] {
  const { call, path } = situation;
  const failures = writeFileFailures(call);
  if (failures.length === 0 && path !== undefined) failures.push(failure('EIO', 'open'), ...noRoom('open', situation));
  // Node ignores the option on a FileHandle.
  const mayFlush = path !== undefined || call.form !== 'promise';
  if (mayFlush && (call.args[2] as { flush?: unknown } | undefined)?.flush === true)
    failures.push(failedFlush(call.args));
  return failures;
}

function mkdir(situation: Situation): FileFailure[] {
  const { path, call } = situation;
  const makesParents = isRecursive(call.args[1]) && mayBeNew(situation, dirname(path!));
  return [...adding('mkdir')(situation), ...(makesParents ? [partialMkdir(path!, call.args[1])] : [])];
}

const removal =
  (syscall: string): Rule =>
  (situation) => {
    const { path, call, kindAt } = situation;
    const descends = isRecursive(call.args[1]) && ['directory', 'unknown'].includes(kindAt(path!));
    return [...onPath(syscall)(situation), ...(descends ? [partialRemoval(path!)] : [])];
  };

function cp({ call, path, dest, kindAt }: Situation): FileFailure[] {
  const options = call.args[2] as { force?: boolean; filter?: unknown } | undefined;
  // These options may spare the destination, and then it must not be lost.
  const overwrites = kindAt(path!) === 'file' && options?.force !== false && options?.filter === undefined;
  return [...opening('copyfile'), ...(overwrites ? lostCopy(call.args, path!, dest!) : partialCopy(call.args))];
}

const RULES: Record<CallName, Rule> = {
  access: onPath('access'),
  appendFile: afterOpening(writeFile),
  chmod: onPath('chmod'),
  chown: onPath('chown'),
  // A FileHandle is closed whatever its `close` reports.
  close: ({ call }) => [failure('EIO', 'close', call.form === 'promise' ? { args: call.args } : undefined)],
  copyFile: ({ call, path, dest }) => [...opening('copyfile'), ...lostCopy(call.args, path!, dest!)],
  cp,
  // It has no way to report an error.
  exists: () => [],
  fchmod: onDescriptor('fchmod'),
  fchown: onDescriptor('fchown'),
  fdatasync: onDescriptor('fdatasync'),
  fstat: onDescriptor('fstat'),
  fsync: onDescriptor('fsync'),
  ftruncate: onDescriptor('ftruncate'),
  futimes: onDescriptor('futime'),
  lchmod: onPath('open'),
  lchown: onPath('lchown'),
  link: adding('link'),
  lstat: onPath('lstat'),
  lutimes: onPath('lutime'),
  mkdir,
  mkdtemp: adding('mkdtemp'),
  mkdtempDisposable: adding('mkdtemp'),
  mkstemp: (situation) => [...listing('mkstemp')(situation), failure('ENOSPC', 'mkstemp')],
  open,
  // It only looks at the file, and gives no error of the system.
  openAsBlob: () => [],
  opendir: listing('opendir'),
  read: onDescriptor('read'),
  readdir: listing('scandir'),
  readFile: afterOpening(onDescriptor('read')),
  readlink: onPath('readlink'),
  readv: onDescriptor('read'),
  realpath: (situation) => onPath(situation.call.native ? 'realpath' : 'lstat')(situation),
  rename: adding('rename'),
  rm: removal('unlink'),
  rmdir: removal('rmdir'),
  stat: onPath('stat'),
  statfs: onPath('statfs'),
  symlink: adding('symlink'),
  truncate: afterOpening(onDescriptor('ftruncate')),
  unlink: onPath('unlink'),
  utimes: onPath('utime'),
  write: ({ call }) => writeFailures(call),
  writeFile: afterOpening(writeFile),
  writev: ({ call }) => writeFailures(call),
};

/** The ways in which a call can really fail. */
export function failuresOf(situation: Situation): FileFailure[] {
  return RULES[situation.call.name](situation);
}
