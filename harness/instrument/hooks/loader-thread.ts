// Runs in the thread that `module.register` starts.
import fs from 'node:fs/promises';
import { type InitializeHook, type LoadHook, syncBuiltinESMExports } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { InstrumentSettings } from '../selection/flags.js';
import { Instrumenter } from './instrumenter.js';
import { instrumentLoaded } from './modules.js';

let instrumenter: Instrumenter;

export const initialize: InitializeHook<InstrumentSettings> = (settings) => {
  instrumenter = new Instrumenter(settings);
  interceptReads();
};

export const load: LoadHook = async (url, context, next) =>
  instrumentLoaded(instrumenter, url, await next(url, context));

/** tsx reads CommonJS TypeScript by itself and asks no other hook. Only loaders run in this thread. */
function interceptReads(): void {
  const read = fs.readFile;
  fs.readFile = (async (...args: Parameters<typeof read>) => {
    const content = await read(...args);
    if (!(args[0] instanceof URL) || typeof content !== 'string') return content;
    const path = fileURLToPath(args[0]);
    return instrumenter.selects(path) ? instrumenter.instrument(content, path) : content;
  }) as typeof read;
  syncBuiltinESMExports();
}
