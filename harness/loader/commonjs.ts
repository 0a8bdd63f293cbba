import Module from 'node:module';
import { dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { register } from 'tsx/cjs/api';
import { withPreparedRead } from './before-tsx.js';
import { evaluateModule } from './native-module.js';
import { aliasedPaths } from './tsconfig.js';

type Load = (module: unknown, filename: string) => void;
type Resolve = (request: string, parent: { filename?: string | null } | undefined, ...rest: unknown[]) => string;

const loader = Module as unknown as { _extensions: Record<string, Load>; _resolveFilename: Resolve };
const OWN_CODE = fileURLToPath(new URL('../../', import.meta.url));

let registered = false;

/** Lets `require` load TypeScript, and lets that TypeScript import packages that offer only ES modules. */
export function registerCommonJs(): void {
  if (registered) return;
  registered = true;
  const native = loader._extensions['.js']!;
  const resolve = loader._resolveFilename;
  loader._resolveFilename = (request, parent, ...rest) => {
    try {
      return resolve(request, parent, ...rest);
    } catch (error) {
      const importer = parent?.filename ?? '';
      const notExported = (error as NodeJS.ErrnoException).code === 'ERR_PACKAGE_PATH_NOT_EXPORTED';
      if (!notExported || !/\.c?tsx?$/.test(importer)) throw error;
      return resolveAsImport(request, importer);
    }
  };
  register();
  resolveAliases();
  for (const extension of ['.ts', '.tsx', '.jsx']) {
    const compile = loader._extensions[extension]!;
    loader._extensions[extension] = (module, filename) => withPreparedRead(filename, () => compile(module, filename));
  }
  const transpiling = loader._extensions['.js']!;
  // tsx would turn this package into CommonJS, and the spec would get a second copy with state of its own.
  loader._extensions['.js'] = (module, filename) =>
    filename.startsWith(OWN_CODE) && filename.endsWith('.js')
      ? native(module, filename)
      : withPreparedRead(filename, () => transpiling(module, filename));
}

function resolveAliases(): void {
  const resolve = loader._resolveFilename;
  loader._resolveFilename = (request, parent, ...rest) => {
    const importer = parent?.filename;
    for (const path of importer && isAbsolute(importer) ? aliasedPaths(request, importer) : []) {
      try {
        return resolve(path, parent, ...rest);
      } catch {
        // The next place may have it.
      }
    }
    return resolve(request, parent, ...rest);
  };
}

/** Only a module can resolve with the `import` condition, so one is made beside the importer. */
function resolveAsImport(request: string, importer: string): string {
  const code = 'export const resolve = (request) => import.meta.resolve(request);';
  const resolver = evaluateModule(code, join(dirname(importer), '[panic-check resolver].mjs'));
  return fileURLToPath((resolver as { resolve(request: string): string }).resolve(request));
}
