import { realpathSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { IN_THREAD_HOOKS } from './in-thread-hooks.js';
import { loadLoneSpec } from './lone-spec.js';
import { mayNeedTypeScript } from './scan-imports.js';

type Exports = Record<string, unknown>;

let enabled: Promise<void> | undefined;

/** From now on this process loads TypeScript, in ES module and CommonJS projects alike, with source maps. */
export async function enableTypeScript(): Promise<void> {
  await (enabled ??= register());
}

/** The exports of a spec. A loader costs more than a small check, so a spec that can go without one does. */
export async function importSpec(absolutePath: string): Promise<Exports> {
  process.setSourceMapsEnabled(true);
  const path = realpathSync(absolutePath);
  if (enabled === undefined && mayNeedTypeScript(path)) {
    const lone = await loadLoneSpec(path).catch((error) => explain(error, path));
    if (lone) return asExports(lone.exports);
    await enableTypeScript();
  }
  const namespace = (await import(pathToFileURL(path).href).catch((error) => explain(error, path))) as Exports;
  const commonJs = createRequire(import.meta.url).cache[path];
  return asExports(commonJs && commonJs.exports === namespace.default ? commonJs.exports : namespace);
}

async function register(): Promise<void> {
  const [esm, { registerCommonJs }] = await Promise.all([import('tsx/esm/api'), import('./commonjs.js')]);
  registerCommonJs();
  esm.register();
  if (!IN_THREAD_HOOKS) Module.register('./keep-file-url.js', import.meta.url);
}

/** CommonJS may export one value, such as a target, in place of an object of them. */
function asExports(value: unknown): Exports {
  const isPlain = Object(value) === value && [null, Object.prototype].includes(Object.getPrototypeOf(value));
  if (!isPlain) return { default: value };
  return Object.fromEntries(Object.entries(value as Exports).filter(([name]) => name !== '__esModule'));
}

function explain(error: unknown, path: string): never {
  if (!String(error).includes('Top-level await is currently not supported')) throw error;
  throw new Error(
    `${basename(path)}, or a file that it imports, has a top-level await, which CommonJS does not allow. ` +
      'Give them the extension .mts, or set "type": "module" in package.json.',
    { cause: error },
  );
}
