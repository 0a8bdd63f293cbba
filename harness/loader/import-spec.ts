import { readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadLoneSpec } from './lone-spec.js';
import { mayNeedTypeScript } from './scan-imports.js';

type Exports = Record<string, unknown>;

let enabled: Promise<void> | undefined;

/** From now on this process loads TypeScript, in ES module and CommonJS projects alike, with source maps. */
export async function enableTypeScript(): Promise<void> {
  await (enabled ??= import('./register-hooks.js').then(({ registerHooks }) => registerHooks()));
}

/** The exports of a spec. A loader costs more than a small check, so a spec that can go without one does. */
export async function importSpec(absolutePath: string): Promise<Exports> {
  process.setSourceMapsEnabled(true);
  const path = realpathSync(absolutePath);
  refuseUtf16(path);
  if (enabled === undefined && mayNeedTypeScript(path)) {
    const lone = await loadLoneSpec(path).catch((error) => explain(error, path));
    if (lone) return asExports(lone.exports);
    await enableTypeScript();
  }
  const namespace = (await import(pathToFileURL(path).href).catch((error) => explain(error, path))) as Exports;
  const commonJs = createRequire(import.meta.url).cache[path];
  return asExports(commonJs && commonJs.exports === namespace.default ? commonJs.exports : namespace);
}

/** Windows PowerShell writes such files. Node takes them for UTF-8, and reports a syntax error. */
function refuseUtf16(path: string): void {
  const [first, second] = readFileSync(path);
  if (first === 0 || second === 0 || (first === 0xff && second === 0xfe) || (first === 0xfe && second === 0xff)) {
    throw new Error('It is saved as UTF-16. Save it as UTF-8.');
  }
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
