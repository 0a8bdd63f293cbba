// Runs in the loader thread, around tsx.
import type { LoadHook } from 'node:module';
import { pathToFileURL } from 'node:url';

/**
 * tsx gives a data: URL to CommonJS that an ES module imports names from.
 * Its stack frames would then name no file, and `require` would load a second copy.
 */
export const load: LoadHook = async (url, context, next) => {
  const loaded = await next(url, context);
  const { responseURL = '' } = loaded as { responseURL?: string };
  const path = /^data:[^?]*\?filePath=(.*)$/.exec(responseURL)?.[1];
  return path === undefined ? loaded : { ...loaded, responseURL: pathToFileURL(decodeURIComponent(path)).href };
};
