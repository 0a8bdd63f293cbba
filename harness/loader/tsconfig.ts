import { statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { createFilesMatcher, createPathsMatcher, findTsconfig, parseTsconfig, type TsConfigJson } from 'get-tsconfig';

export type CompilerOptions = TsConfigJson.CompilerOptions;

interface Project {
  options: CompilerOptions;
  includes: (file: string) => boolean;
  pathsFor: (specifier: string) => string[];
  references: string[];
}

const projects = new Map<string, Project | undefined>();
const lookUps = new Map<string, unknown>();

function read(path: string): Project | undefined {
  try {
    const tsconfig = { path, config: parseTsconfig(path) };
    const matches = createFilesMatcher(tsconfig);
    return {
      options: tsconfig.config.compilerOptions ?? {},
      includes: (file) => matches(file) !== undefined,
      pathsFor: createPathsMatcher(tsconfig) ?? (() => []),
      references: (tsconfig.config.references ?? []).map((reference) => resolve(dirname(path), reference.path)),
    };
  } catch (error) {
    // Most code runs without it, as in a package whose own dependencies are not installed.
    process.emitWarning(`${path} cannot be read, and is left out: ${(error as Error).message}`);
    return undefined;
  }
}

function projectAt(place: string | undefined): Project | undefined {
  if (place === undefined) return undefined;
  if (!projects.has(place)) {
    const isFolder = statSync(place, { throwIfNoEntry: false })?.isDirectory();
    projects.set(place, read(isFolder ? join(place, 'tsconfig.json') : place));
  }
  return projects.get(place);
}

/** The variable is tsx's own way to choose one for all files. */
function nearest(folder: string): Project | undefined {
  const chosen = process.env.TSX_TSCONFIG_PATH;
  return projectAt(chosen ? resolve(chosen) : findTsconfig(folder, 'tsconfig.json', lookUps));
}

/** The nearest tsconfig.json may only list others, as those of Vite and Nx do. */
function projectOf(file: string): Project | undefined {
  if (file.split(sep).includes('node_modules')) return undefined;
  const project = nearest(dirname(file));
  if (project === undefined || project.includes(file)) return project;
  const referenced = project.references.flatMap((place) => projectAt(place) ?? []);
  // A spec is often outside every `include`, and then needs the aliases of the code beside it.
  const hasAliases = ({ options }: Project): boolean => options.paths !== undefined;
  return referenced.find(({ includes }) => includes(file)) ?? [project, ...referenced].find(hasAliases) ?? project;
}

export function optionsFor(file: string): CompilerOptions | undefined {
  return projectOf(file)?.options;
}

/** tsx knows only the tsconfig.json of the working directory, and applies it only to the files that it includes. */
export function optionsOfTsx(file: string): CompilerOptions {
  const project = nearest(process.cwd());
  return project?.includes(file) ? project.options : {};
}

/** The places that `paths` and `baseUrl` give an import, to be tried in turn. */
export function aliasedPaths(specifier: string, importer: string): string[] {
  if (/^(\.\.?(\/|$)|file:|data:)/.test(specifier) || isAbsolute(specifier) || isBuiltin(specifier)) return [];
  return projectOf(importer)?.pathsFor(specifier) ?? [];
}
