// Which functions of Node are as quiet as those of the language, and which call what they are given.
import { createRequire } from 'node:module';
import { realTimers } from '../../base/real-time.js';
import { asHarness } from '../../context/running.js';

const require = createRequire(import.meta.url);

// Modules that do no I/O of their own. Node writes them in JavaScript, so their source does not tell them from a user's.
const QUIET_MODULES = 'async_hooks buffer crypto events os path stream string_decoder timers timers/promises url util';
const QUIET_GLOBALS = 'AbortController AbortSignal DOMException Event EventTarget console performance process';

const AT_FIRST =
  'forEach map flatMap filter find findIndex findLast findLastIndex some every reduce reduceRight sort toSorted ' +
  'catch finally try Promise setTimeout setInterval setImmediate queueMicrotask nextTick';
const AT_SECOND = 'from fromAsync groupBy replace replaceAll parse stringify getOrInsertComputed';

/** By a built-in's name, the arguments that it calls. `push(fn)` only stores one, which must stay as it is. */
export const CALLBACK_POSITIONS = new Map<string, readonly number[]>([
  ...AT_FIRST.split(' ').map((name) => [name, [0]] as const),
  ...AT_SECOND.split(' ').map((name) => [name, [1]] as const),
  ['then', [0, 1]],
]);

let quiet: Set<unknown> | undefined;
let fileCalls: Set<unknown> | undefined;
let filePromises: Set<unknown> | undefined;

export function isQuietInNode(fn: unknown): boolean {
  // Loading a module can start promises, which would make the subject count as async.
  quiet ??= asHarness(() =>
    functionsIn([
      ...QUIET_MODULES.split(' ').map((name): unknown => require(`node:${name}`)),
      ...QUIET_GLOBALS.split(' ').map((name): unknown => Reflect.get(globalThis, name)),
      ...timerPrototypes(),
    ]),
  );
  return quiet.has(fn);
}

/** Test runners put their own in place of these, at any time. */
export function standsInForGlobal(fn: unknown, self: unknown): boolean {
  if (
    self === console ||
    self === performance ||
    self === Date ||
    self === Math ||
    self?.constructor?.name === 'Timeout'
  )
    return true;
  const timers = [setTimeout, setInterval, setImmediate, clearTimeout, clearInterval, clearImmediate];
  return fn === Date || fn === queueMicrotask || (timers as unknown[]).includes(fn);
}

/** The harness and others put functions of their own into these modules, so where one is defined does not tell. */
export function fileModuleOf(fn: unknown, self: unknown): string | undefined {
  fileCalls ??= asHarness(() => functionsIn([require('node:fs')]));
  filePromises ??= asHarness(() => functionsIn([require('node:fs/promises')]));
  if (fileCalls.has(fn)) return 'node:fs';
  return filePromises.has(fn) || self?.constructor?.name === 'FileHandle' ? 'node:fs/promises' : undefined;
}

function timerPrototypes(): unknown[] {
  const [timeout, immediate] = [realTimers.setTimeout(() => {}), realTimers.setImmediate(() => {})];
  realTimers.clearTimeout(timeout);
  realTimers.clearImmediate(immediate);
  return [timeout, immediate].map((timer): unknown => Object.getPrototypeOf(timer));
}

/** The roots, their functions and classes, and the methods of those. Runs no getter. */
function functionsIn(roots: unknown[]): Set<unknown> {
  const found = new Set<unknown>();
  const visit = (value: unknown, depth: number): void => {
    if (Object(value) !== value || found.has(value)) return;
    found.add(value);
    visit(Object.getPrototypeOf(value), 0);
    for (const key of Reflect.ownKeys(value as object)) {
      const member: unknown = Object.getOwnPropertyDescriptor(value, key)?.value;
      if (key === 'prototype') visit(member, 0);
      else if (typeof member === 'function') visit(member, depth - 1);
      // Deeper objects hold what users put there, such as the listeners of `process`.
      else if (depth > 0 && ['types', 'posix', 'win32'].includes(key as string)) visit(member, 0);
    }
  };
  for (const root of roots) visit(root, 1);
  return found;
}
