import { fork } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CheckError } from '../base/check-error.js';
import type { Draft, Skip } from '../draft/draft.js';
import type { Module } from './module.js';
import type { FromExplorer, ToExplorer } from './protocol.js';

export interface Explored {
  /** All the names under which the module exports something. */
  names: string[];
  drafts: Draft[];
  skipped: Skip[];
}

export interface Surroundings {
  /** A temporary directory. */
  folder: string;
  signal: AbortSignal | undefined;
  onExport(name: string, number: number, total: number): void;
}

const LOADING_MS = 60_000;
// The explorer sends word twice a second, unless a call keeps its thread.
const SILENCE_MS = 8000;
// How often an export may cost a process before it is given up.
const MOST_BARRED = 3;

/** Runs one process to its end. Gives how the code that it ran stopped it, if it did. */
function runExplorer(
  request: ToExplorer,
  signal: AbortSignal | undefined,
  hear: (message: FromExplorer) => void,
): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = fork(new URL('../explore/main.js', import.meta.url), {
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      killSignal: 'SIGKILL',
      signal,
    });
    let how = 'ends the process';
    const stop = (): void => {
      how = 'loops, or takes too long';
      child.kill('SIGKILL');
    };
    let watchdog = setTimeout(stop, LOADING_MS);
    child.on('message', (message: FromExplorer) => {
      clearTimeout(watchdog);
      watchdog = setTimeout(stop, SILENCE_MS);
      hear(message);
    });
    child.on('error', (error) => {
      clearTimeout(watchdog);
      reject(signal?.aborted ? new CheckError('interrupted', 'Stopped before anything was checked.') : error);
    });
    child.on('close', () => {
      clearTimeout(watchdog);
      resolve(how);
    });
    child.send(request);
  });
}

/** Drafts a target for each export. When a method costs the process, another goes on without that method. */
export async function exploreModule(
  module: Module,
  only: string[] | undefined,
  around: Surroundings,
): Promise<Explored> {
  const explored: Explored = { names: [], drafts: [], skipped: [] };
  const directory = mkdtempSync(join(around.folder, 'explorer-'));
  const callFile = join(directory, 'call');
  const barred: ToExplorer['barred'] = [];
  const done = (): string[] => [...explored.drafts, ...explored.skipped].map(({ name }) => name);
  for (;;) {
    const heard: { chosen?: string[]; trying?: string; unloadable?: string } = {};
    const how = await runExplorer(
      { module, only, done: done(), barred, directory, callFile },
      around.signal,
      (message) => {
        Object.assign(heard, message);
        if ('listed' in message) explored.names = message.listed.flatMap(({ name, aliases }) => [name, ...aliases]);
        if ('trying' in message) around.onExport(message.trying, done().length + 1, heard.chosen!.length);
        if ('drafted' in message) explored.drafts.push(message.drafted);
        if ('skipped' in message) explored.skipped.push(message.skipped);
      },
    );
    const { chosen, trying, unloadable = `it ${how}` } = heard;
    if (chosen?.every((name) => done().includes(name))) return explored;
    if (trying === undefined) throw new CheckError('usage', `${module.word} cannot be loaded: ${unloadable}`);
    if (done().includes(trying)) continue;
    const [method] = readFileSync(callFile, 'utf8').split('\n');
    const isHopeless = !method || barred.filter((each) => each.export === trying).length >= MOST_BARRED;
    if (isHopeless) explored.skipped.push({ name: trying, reason: `it ${how}` });
    else barred.push({ export: trying, name: method, reason: `it ${how}` });
  }
}
