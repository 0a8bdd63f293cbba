import { readFileSync, realpathSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { parseSync } from 'oxc-parser';
import { packageFolder, slashed, SPEC } from './patterns.js';

const IMPORT = /\b(?:import|export)\s+type\s[^'";=]*['"]|\b(?:from|import|(?:__)?require)\s*\(?\s*['"]([^'"\n]+)['"]/g;
const EXTENSION = /\.[cm]?[jt]sx?$/;
const EXTENSIONS = ['.js', '.ts', '.mjs', '.mts', '.cjs', '.cts', '.jsx', '.tsx'];

/**
 * The files that the instrumented code imports, directly or not. They are read from the disk,
 * since each loader and test runner keeps its graph of modules to itself.
 */
export class Dependencies {
  readonly #unread: string[] = [];
  readonly #files = new Set<string>();
  readonly #packages = new Set<string>();
  /** Of each alias, what its file's path must end in: `/lib/queue` for `@/lib/queue`. */
  readonly #endings = new Set<string>();

  addImporter(path: string): void {
    for (let next: string | undefined = path; next !== undefined; next = this.#unread.pop()) this.#addFile(next);
  }

  has(absolutePath: string): boolean {
    const path = slashed(absolutePath);
    if (SPEC.test(path)) return false;
    const stem = path.replace(EXTENSION, '');
    return (
      this.#files.has(path) ||
      [...this.#packages].some((folder) => path.startsWith(folder) && !path.includes('node_modules/', folder.length)) ||
      [...this.#endings].some((ending) => stem.endsWith(ending) || stem.endsWith(`${ending}/index`))
    );
  }

  #addFile(path: string): void {
    if (this.#files.has(slashed(path)) || !isFile(path)) return;
    this.#files.add(slashed(path));
    for (const specifier of specifiersIn(path)) {
      if (specifier.startsWith('.') || isAbsolute(specifier))
        this.#unread.push(...filesFor(resolve(dirname(path), specifier)));
      else if (!isBuiltin(specifier) && !this.#addPackage(/^(?:@[^/]+\/)?[^/]*/.exec(specifier)![0], dirname(path))) {
        this.#endings.add(`/${specifier.replace(/^(?:[@~#$][^/]*\/|#)/, '').replace(EXTENSION, '')}`);
      }
    }
  }

  /** Whether there is such a package. */
  #addPackage(name: string, from: string): boolean {
    // Code imports it for `failpoint`, but it is the spec that hands in what `faults` makes.
    if (name === 'panic-check') return true;
    const folder = packageFolder(name, from);
    if (folder === undefined) return false;
    if (this.#packages.has(`${slashed(folder)}/`)) return true;
    this.#packages.add(`${slashed(folder)}/`);
    for (const other of packagesUsedIn(folder)) this.#addPackage(other, folder);
    return true;
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function packagesUsedIn(folder: string): string[] {
  try {
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Record<string, object>;
    return Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
  } catch {
    return [];
  }
}

function specifiersIn(path: string): string[] {
  const source = readFileSync(path, 'utf8');
  const { comments } = parseSync(path, source);
  return [...source.matchAll(IMPORT)]
    .filter(({ index }) => !comments.some(({ start, end }) => start <= index && index < end))
    .flatMap(([, specifier]) => specifier ?? []);
}

/** Loaders differ in which of these they take. */
function filesFor(path: string): string[] {
  return [path, path.replace(EXTENSION, ''), join(path, 'index')]
    .flatMap((stem) => EXTENSIONS.map((extension) => stem + extension))
    .filter(isFile)
    .map((file) => realpathSync(file));
}
