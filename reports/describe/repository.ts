import { posix } from 'node:path';
import type { Result, SourceLocation, Violation } from '../../harness/base/result.js';

const OUTSIDE_REPOSITORY = /(^|\/)node_modules\/|^\.\.\/|^\/|^[a-z]+:/i;

/** A report's file, relative to the root of the repository. `directory` is where the check ran. */
export function pathFromRoot(directory: string, file: string): string {
  return /^\/|^[a-z]+:/i.test(file) ? file : posix.join(directory.replaceAll('\\', '/'), file);
}

/** A result made by `check` names no file, but code scanning refuses an alert without one. */
export function specLocation({ file = 'package.json' }: Result): SourceLocation {
  return { file, line: 1, column: 1 };
}

/** GitHub can show only files in the repository: the nearest frame there, else a write, else the spec. */
export function primaryLocation(directory: string, result: Result, { stack, writes = [] }: Violation): SourceLocation {
  const places = [...stack, ...writes.map((write) => write.location)];
  return places.find(({ file }) => !OUTSIDE_REPOSITORY.test(pathFromRoot(directory, file))) ?? specLocation(result);
}
