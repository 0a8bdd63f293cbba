import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, posix, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import picomatch from 'picomatch';

const SCRIPT = /(?<!\.d)\.[cm]?[jt]sx?$/;
export const SPEC = /\.(?:panic|test|spec)\.[^./]+$/;
const PACKAGE_NAME = /^(?:@[\w.~-]+\/)?[\w~-][\w.~-]*$/;
const GLOB_SYNTAX = /[()[\]{}*?|!+@]/g;
const OWNING_PACKAGE = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//;
const HARNESS = ['../../', '../../../reports/'].map((folder) =>
  slashed(fileURLToPath(new URL(folder, import.meta.url))),
);

type Matches = (absolutePath: string) => boolean;

export function slashed(path: string): string {
  return path.replaceAll(sep, '/');
}

/** With forward slashes, as results give paths. */
export function relativePath(from: string, absolutePath: string): string {
  return slashed(relative(from, absolutePath));
}

/** The real folder of the package that `name` means in `folder`. */
export function packageFolder(name: string, folder: string): string | undefined {
  if (!PACKAGE_NAME.test(name)) return undefined;
  const installed = join(folder, 'node_modules', name);
  if (existsSync(installed)) return realpathSync(installed);
  return dirname(folder) === folder ? undefined : packageFolder(name, dirname(folder));
}

/** As much of it as is a path on the disk is taken literally, such as `app/(shop)` or `pages/[id]`. */
export function asGlob(pattern: string, root: string): string {
  const names = asPath(pattern, root).split('/');
  const exists = (index: number): boolean => existsSync(join(root, ...names.slice(0, index + 1)));
  return names.map((name, index) => (exists(index) ? name.replace(GLOB_SYNTAX, '\\$&') : name)).join('/');
}

function asPath(pattern: string, root: string): string {
  return posix.normalize(isAbsolute(pattern) ? relativePath(root, pattern) : slashed(pattern)).replace(/\/$/, '');
}

/** The files that a list of package names and globs selects. One that starts with `!` takes files away. */
export class Selection {
  readonly #included = new Map<string, Matches>();
  readonly #excluded: Matches[] = [];

  constructor(patterns: readonly string[], root: string) {
    for (const pattern of patterns) {
      if (pattern.startsWith('!')) this.#excluded.push(matcher(pattern.slice(1), root));
      else this.#included.set(pattern, matcher(pattern, root));
    }
  }

  has(absolutePath: string): boolean {
    return this.#patternsFor(absolutePath).length > 0;
  }

  /** The patterns that select none of these files. */
  unmatched(absolutePaths: readonly string[]): string[] {
    const matched = new Set(absolutePaths.flatMap((path) => this.#patternsFor(path)));
    return [...this.#included.keys()].filter((pattern) => !matched.has(pattern));
  }

  #patternsFor(absolutePath: string): string[] {
    const path = slashed(absolutePath);
    if (!SCRIPT.test(path) || HARNESS.some((folder) => path.startsWith(folder))) return [];
    if (this.#excluded.some((matches) => matches(path))) return [];
    return [...this.#included].filter(([, matches]) => matches(path)).map(([pattern]) => pattern);
  }
}

function matcher(pattern: string, root: string): Matches {
  const [file, glob] = [asPath(pattern, root), asGlob(pattern, root)];
  const inGlob = picomatch(glob === '.' ? '**' : [glob, `${glob}/**`], { dot: true });
  const isPackage = pattern.startsWith('@') ? picomatch(pattern) : (name: string): boolean => name === pattern;
  const linked = packageFolder(pattern, root);
  return (path) => {
    const fromRoot = relativePath(root, path);
    if (fromRoot === file) return true;
    // The callbacks of a spec must stay foreign, or the calls of them would cease to be sites.
    if (SPEC.test(path)) return false;
    const owner = OWNING_PACKAGE.exec(path)?.[1];
    if (owner !== undefined && isPackage(owner)) return true;
    if (linked !== undefined && /^(?!\.\.\/)(?!.*node_modules\/)/.test(relativePath(linked, path))) {
      return !isAbsolute(relative(linked, path));
    }
    return (glob.includes('node_modules') || !fromRoot.includes('node_modules/')) && inGlob(fromRoot);
  };
}
