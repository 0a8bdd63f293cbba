// Makes and removes the temporary directories.
import { AsyncResource } from 'node:async_hooks';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import timers from 'node:timers';
import { CheckError } from '../base/check-error.js';
import { activity } from '../context/activity.js';
import { entryAt } from './paths.js';
import { empty, permissions, remove, ROOT_MODE } from './tree.js';

// A signal that arrives during synchronous work is lost if its handler goes before the event loop turns.
const GUARD_LINGERS_MS = 100;
// Taken at load, before a test can fake them.
const { clearTimeout, setTimeout } = timers;
const harnessScope = new AsyncResource('panic-check.scratch');

/** Sets this copy's directories apart from those of other processes and threads. */
let prefix: string | undefined;
/** The real path of each place that has held directories. */
const homes = new Map<string, string>();
let made = 0;
let inUse = 0;
/** Emptied directories. Renaming one costs a tenth of removing it and making another. */
const spares: { home: string; path: string }[] = [];
let tidying = false;
let stopGuarding: (() => void) | undefined;
let lingering: NodeJS.Timeout | undefined;

/** Every path is new, since a subject's module may keep state by path, and all have the same length. */
export function makeDirectory(): string {
  const owned = process.env.PANIC_CHECK_TMP;
  const place = owned || tmpdir();
  try {
    if (!homes.has(place)) homes.set(place, fs.realpathSync(place));
    const home = homes.get(place)!;
    prefix ??= `panic-check-${asHarness(() => crypto.randomUUID()).slice(0, 8)}-`;
    const path = join(home, prefix + (made++).toString(36).padStart(6, '0'));
    // The command removes its own root, also when it has to kill this process.
    if (!owned) guardAgainstExit();
    if (spares.at(-1)?.home === home) fs.renameSync(spares.pop()!.path, path);
    else fs.mkdirSync(path, ROOT_MODE);
    inUse++;
    return path;
  } catch (error) {
    const variable = owned ? 'PANIC_CHECK_TMP' : 'TMPDIR';
    const message = `faults.directory() could not make a directory in ${place}: ${(error as Error).message}`;
    throw new CheckError('usage', `${message}\nSet ${variable} to a directory that you can write to.`);
  }
}

/** It is gone once the running code awaits anything, except that an empty one may stay in the command's root. */
export function discardDirectory(path: string): void {
  inUse--;
  quietly(() => {
    const stats = entryAt(path);
    if (!stats?.isDirectory() || permissions(stats) !== ROOT_MODE) return remove(Buffer.from(path));
    empty(Buffer.from(path));
    spares.push({ home: dirname(path), path });
  });
  if (tidying || process.env.PANIC_CHECK_TMP) return;
  void Promise.resolve().then(tidy);
  tidying = true;
}

function tidy(): void {
  tidying = false;
  for (const { path } of spares.splice(0)) quietly(() => remove(Buffer.from(path)));
  if (inUse > 0 || stopGuarding === undefined) return;
  clearTimeout(lingering);
  lingering = setTimeout(() => {
    if (inUse > 0) return;
    removeAll();
    stopGuarding?.();
    stopGuarding = undefined;
  }, GUARD_LINGERS_MS).unref();
}

function guardAgainstExit(): void {
  if (stopGuarding) return;
  // Loaded here, to keep it off the start-up path.
  const { onExit } = createRequire(import.meta.url)('signal-exit') as typeof import('signal-exit');
  stopGuarding = asHarness(() => onExit(removeAll));
}

/** What `action` starts, such as a signal handler, would otherwise be waited for as the subject's. */
function asHarness<T>(action: () => T): T {
  const { caller } = activity;
  activity.caller = undefined;
  try {
    return harnessScope.runInAsyncScope(action);
  } finally {
    activity.caller = caller;
  }
}

/** Goes by name, so it also finds a directory that a subject's late timer has made again. */
function removeAll(): void {
  for (const home of homes.values()) {
    quietly(() => {
      for (const name of fs.readdirSync(home)) {
        if (name.startsWith(prefix!)) quietly(() => remove(Buffer.from(join(home, name))));
      }
    });
  }
}

/** A directory that cannot be removed now is tried again at the end, and is no reason to lose a verdict. */
function quietly(action: () => void): void {
  try {
    action();
  } catch {}
}
