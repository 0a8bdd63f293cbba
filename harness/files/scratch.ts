// Makes and removes the temporary directories.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { nodeGlobal, nodeProcess } from '../base/realm.js';
import { CheckError } from '../base/check-error.js';
import { realTimers } from '../base/real-time.js';
import { asHarness } from '../context/running.js';
import { entryAt } from './paths.js';
import { empty, permissions, remove, ROOT_MODE } from './tree.js';

// A signal that arrives during synchronous work is lost if its handler goes before the event loop turns.
const GUARD_LINGERS_MS = 100;
const { clearTimeout, setTimeout } = realTimers;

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
export function makeDirectory(refuse: (error: CheckError) => never): string {
  const owned = process.env.PANIC_CHECK_TMP;
  const place = owned || tmpdir();
  try {
    if (!homes.has(place)) homes.set(place, realPathOf(place));
    const home = homes.get(place)!;
    prefix ??= `panic-check-${asHarness(() => nodeGlobal.crypto.randomUUID()).slice(0, 8)}-`;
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
    return refuse(new CheckError('usage', `${message}\nSet ${variable} to a directory that you can write to.`));
  }
}

/**
 * On Windows only the system's own `realpath` spells out a short name such as RUNNER~1, and both kinds leave its
 * result as it is. It fails on some RAM disks.
 */
function realPathOf(place: string): string {
  return quietly(() => fs.realpathSync.native(place)) ?? fs.realpathSync(place);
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
  // Loaded here, to keep it off the start-up path, and by Node itself, so that it patches the real process.
  const { createRequire } = nodeProcess.getBuiltinModule('node:module');
  const { onExit } = createRequire(import.meta.url)('signal-exit') as typeof import('signal-exit');
  stopGuarding = asHarness(() => onExit(removeAll));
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

/** For work on the side, such as removing a directory, whose failure is no reason to lose a verdict. */
export function quietly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
