import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { inspect } from 'node:util';
import { globSync } from 'tinyglobby';
import type { InstrumentRequest } from './flags.js';
import { asGlob, packageFolder } from './patterns.js';

// A comma inside braces belongs to the glob.
const SEPARATOR = /,(?![^{]*\})/;

export function requestFromEnvironment(env: NodeJS.ProcessEnv): InstrumentRequest | undefined {
  const { PANIC_CHECK_INSTRUMENT: list, PANIC_CHECK_SITES: sites } = env;
  if (!list && !sites) return undefined;
  const patterns = (list ?? '').split(SEPARATOR).flatMap((pattern) => pattern.trim() || []);
  const names = { patterns: 'PANIC_CHECK_INSTRUMENT', sites: 'PANIC_CHECK_SITES' };
  return validRequest(patterns, sites || undefined, names, process.cwd());
}

/**
 * For test runners. Each of their processes loads only a part of the project,
 * so there a pattern is held against what is on the disk, not against what was loaded.
 */
export function validRequest(
  patterns: unknown,
  sites: unknown = 'foreign',
  names: { patterns: string; sites: string },
  root: string,
): InstrumentRequest {
  if (sites !== 'foreign' && sites !== 'all') {
    throw new Error(`panic-check: ${names.sites} must be "foreign" or "all", but is ${inspect(sites)}.`);
  }
  if (!isPatternList(patterns)) {
    throw new Error(
      `panic-check: ${names.patterns} must list the packages or globs to instrument, but is ${inspect(patterns)}.`,
    );
  }
  const idle = patterns.find((pattern) => !pattern.startsWith('!') && !isOnDisk(pattern, root));
  if (idle === undefined) return { patterns, sites };
  throw new Error(
    `panic-check: "${idle}" in ${names.patterns} is no installed package and matches no file in ${root}. ` +
      'Mend or remove it.',
  );
}

function isPatternList(value: unknown): value is string[] {
  if (!Array.isArray(value) || !value.every((pattern) => typeof pattern === 'string' && pattern !== '')) return false;
  return (value as string[]).some((pattern) => !pattern.startsWith('!'));
}

function isOnDisk(pattern: string, root: string): boolean {
  const glob = asGlob(pattern, root);
  if (packageFolder(pattern, root) !== undefined || existsSync(resolve(root, pattern))) return true;
  const options = { cwd: root, dot: true, onlyFiles: false, expandDirectories: false };
  const ignore = glob.includes('node_modules') ? [] : ['**/node_modules/**'];
  if (globSync(glob, { ...options, ignore }).length > 0) return true;
  // pnpm keeps indirect dependencies out of the project's sight.
  return globSync([`node_modules/${glob}`, `node_modules/.pnpm/node_modules/${glob}`], options).length > 0;
}
