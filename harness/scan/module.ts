import { existsSync, realpathSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { CheckError } from '../base/check-error.js';
import { evaluateModule } from '../loader/native-module.js';

/** A file or an installed package that is to be scanned. */
export interface Module {
  /** As the command line has it. */
  word: string;
  /** Without folders, scope or extension. */
  name: string;
  /** The file that is loaded. */
  path: string;
  url: string;
  /** Its types are those that the file `importer` gets with `specifier`. */
  specifier: string;
  importer: string;
  /** For a package: its name, and its folder. */
  package?: { name: string; folder: string };
}

const SOURCE = /(?<!\.d)\.[cm]?[jt]sx?$/;

function fileModule(word: string): Module {
  if (!SOURCE.test(word)) {
    throw new CheckError(
      'usage',
      `${word} is no JavaScript or TypeScript that can be run. Name a source file or a package.`,
    );
  }
  const path = realpathSync(word);
  const name = basename(path).replace(SOURCE, '');
  const specifier = `./${basename(path).replace(/\.([cm]?)tsx?$/, '.$1js')}`;
  return { word, name, path, url: pathToFileURL(path).href, specifier, importer: path };
}

function installedIn(folder: string, name: string): string | undefined {
  const installed = join(folder, 'node_modules', name);
  if (existsSync(installed)) return realpathSync(installed);
  return dirname(folder) === folder ? undefined : installedIn(dirname(folder), name);
}

function packageModule(word: string, name: string, folder: string): Module {
  const importer = resolve('[panic-check scan].mjs');
  // Only a module can resolve with the `import` condition.
  const resolver = evaluateModule('export const resolve = (word) => import.meta.resolve(word);', importer);
  try {
    const url = (resolver as { resolve(word: string): string }).resolve(word);
    const path = realpathSync(fileURLToPath(url));
    return {
      word,
      name: basename(word).replace(SOURCE, ''),
      path,
      url,
      specifier: word,
      importer,
      package: { name, folder },
    };
  } catch (error) {
    throw new CheckError(
      'usage',
      `${word} cannot be imported: ${(error as Error).message}\nName one of its entry points or files.`,
    );
  }
}

export function findModule(word: string): Module {
  const stats = statSync(word, { throwIfNoEntry: false });
  if (stats?.isFile()) return fileModule(word);
  const name = /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(word)?.[0];
  const folder = name && installedIn(process.cwd(), name);
  if (folder) return packageModule(word, name, folder);
  const problem = stats
    ? `${word} is a folder. Name the files in it, such as ${join(word, 'index.ts')}.`
    : isBuiltin(word)
      ? `${word} is part of Node.js. Name a file or an installed package.`
      : name && !SOURCE.test(word)
        ? `There is no file ${word}, and no such package is installed. To install it, run: npm install ${name}`
        : `There is no file ${word || '""'}. Paths start from ${process.cwd()}.`;
  throw new CheckError('usage', problem);
}
