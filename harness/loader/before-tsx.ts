// Hooks that stand between a file and tsx, in the loader thread where there is one. tsx also reads some files by
// itself and asks no other hook, so those reads are taken over.
import fs from 'node:fs';
import { type InitializeHook, type LoadFnOutput, type LoadHook, syncBuiltinESMExports } from 'node:module';
import { fileURLToPath } from 'node:url';
import { mayNeedPreparing, prepareSource } from './prepare-source.js';

/** Only loaders run in this thread. */
export const initialize: InitializeHook = () => {
  const read = fs.promises.readFile;
  fs.promises.readFile = (async (...args: Parameters<typeof read>) =>
    preparedRead(args[0], await read(...args))) as typeof read;
  syncBuiltinESMExports();
};

export const load: LoadHook = async (url, context, next) => preparedLoad(url, await next(url, context));

export function preparedLoad(url: string, loaded: LoadFnOutput): LoadFnOutput {
  const { source, format } = loaded;
  // tsx reads CommonJS again.
  if (source == null || !url.startsWith('file:') || format?.startsWith('commonjs')) return loaded;
  const path = fileURLToPath(url);
  if (!mayNeedPreparing(path)) return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source as Uint8Array);
  return { ...loaded, source: prepareSource(text, path) };
}

function preparedRead<Content>(file: unknown, content: Content): Content | string {
  const path = file instanceof URL ? fileURLToPath(file) : String(file);
  return typeof content === 'string' && mayNeedPreparing(path) ? prepareSource(content, path) : content;
}

/** Runs a loader whose first read of this file as text is to give it prepared. */
export function withPreparedRead<Loaded>(path: string, loadFile: () => Loaded): Loaded {
  if (!mayNeedPreparing(path)) return loadFile();
  const read = fs.readFileSync;
  const intercepting = ((...args: Parameters<typeof read>) => {
    const [file, encoding] = args;
    if (encoding !== 'utf8' || (file instanceof URL ? fileURLToPath(file) : file) !== path) return read(...args);
    // The module is about to run, and may keep whatever it finds in `fs`.
    fs.readFileSync = read;
    // Read first, since instrumenting takes over the same read, and steps aside only then.
    const content = read(...args);
    syncBuiltinESMExports();
    return preparedRead(file, content);
  }) as typeof read;
  fs.readFileSync = intercepting;
  syncBuiltinESMExports();
  try {
    return loadFile();
  } finally {
    if (fs.readFileSync === intercepting) {
      fs.readFileSync = read;
      syncBuiltinESMExports();
    }
  }
}
