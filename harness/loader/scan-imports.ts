import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, resolve, sep } from 'node:path';

// Matches too much, comments and strings included. That costs only time: a parser would cost it always.
const LITERAL_IMPORT = /\b(?:from|import|require)(?:\s|\(|\/\*.*?\*\/)*(['"])([^'"\n]*)\1/g;
const COMPUTED_IMPORT = /\b(?:import|require)\s*\((?!\s*(['"])[^'"\n]*\1\s*\))|\bcreateRequire\b/;

/** False only when Node can surely load this file, and all that it imports, by itself. */
export function mayNeedTypeScript(file: string, seen = new Set<string>()): boolean {
  if (seen.has(file) || file.endsWith('.json')) return false;
  seen.add(file);
  if (!/\.[cm]?js$/.test(file) || !existsSync(file)) return true;
  // TypeScript that names this file means the source beside it.
  if (existsSync(file.replace(/js$/, 'ts'))) return true;
  return importsMayNeedTypeScript(readFileSync(file, 'utf8'), file, seen);
}

export function importsMayNeedTypeScript(source: string, file: string, seen = new Set<string>()): boolean {
  if (COMPUTED_IMPORT.test(source)) return true;
  const folder = dirname(realpathSync(file));
  return [...source.matchAll(LITERAL_IMPORT)].some(([, , specifier = '']) =>
    specifier.startsWith('.') ? mayNeedTypeScript(resolve(folder, specifier), seen) : !isPublished(specifier, folder),
  );
}

/** An alias, or a package that is linked from a workspace, may lead to TypeScript. */
function isPublished(specifier: string, folder: string): boolean {
  const name = /^(?:@[^/]+\/)?[^/]+/.exec(specifier)?.[0];
  if (name === undefined || /\.[cm]?tsx?$/.test(specifier)) return false;
  if (isBuiltin(specifier) || name === 'panic-check') return true;
  const installed = join(folder, 'node_modules', name);
  if (existsSync(installed)) return realpathSync(installed).split(sep).includes('node_modules');
  return dirname(folder) !== folder && isPublished(specifier, dirname(folder));
}
