// Hooks that stand between Node and tsx, in the loader thread where there is one.
import type { LoadHook, ResolveFnOutput, ResolveHook, ResolveHookContext } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { aliasedPaths } from './tsconfig.js';

type ResolveSync = (specifier: string, context: ResolveHookContext) => ResolveFnOutput;

function aliasedUrls(specifier: string, { parentURL }: ResolveHookContext): string[] {
  if (!parentURL?.startsWith('file:')) return [];
  return aliasedPaths(specifier, fileURLToPath(parentURL)).map((path) => pathToFileURL(path).href);
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  for (const url of aliasedUrls(specifier, context)) {
    try {
      return await next(url, context);
    } catch {
      // The next place may have it.
    }
  }
  return next(specifier, context);
};

export function resolveSync(specifier: string, context: ResolveHookContext, next: ResolveSync): ResolveFnOutput {
  for (const url of aliasedUrls(specifier, context)) {
    try {
      return next(url, context);
    } catch {
      // The next place may have it.
    }
  }
  return next(specifier, context);
}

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
