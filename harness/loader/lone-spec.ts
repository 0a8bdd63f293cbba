import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { ambient } from '../faults/ambient.js';
import { evaluateModule } from './native-module.js';
import { importsMayNeedTypeScript } from './scan-imports.js';

// How a class is compiled depends on tsconfig.json.
const NEEDS_LOADER = /\bclass\b/;

/**
 * On Node 20 a loader needs a thread of its own, which takes longer to start than a small check takes to run.
 * A spec that is the only TypeScript among its imports is loaded without one.
 */
export async function loadLoneSpec(path: string): Promise<{ exports: unknown } | undefined> {
  // There, what `require` imports would pass by the hooks that instrument it.
  if (!process.versions.node.startsWith('20.') || ambient.instrumentation || !/\.m?ts$/.test(path)) return undefined;
  const source = readFileSync(path, 'utf8');
  if (NEEDS_LOADER.test(source) || importsMayNeedTypeScript(source, path)) return undefined;
  const require = createRequire(import.meta.url);
  if (path.endsWith('.ts') && packageType(dirname(path)) !== 'module') {
    (await import('./commonjs.js')).registerCommonJs();
    return { exports: require(path) };
  }
  const { transform } = require('esbuild') as typeof import('esbuild');
  const options = { loader: 'ts', format: 'esm', target: 'node20.19', sourcemap: 'inline', sourcefile: path } as const;
  // The loader is left to report a syntax error, so that it reads the same either way.
  const compiled = await transform(source, options).catch(() => undefined);
  try {
    return compiled && { exports: evaluateModule(compiled.code, path) };
  } catch (error) {
    // It, or one of its imports, has a top-level await. Nothing has run yet.
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_REQUIRE_ASYNC_MODULE') return undefined;
    throw error;
  }
}

export function packageType(folder: string): unknown {
  const manifest = join(folder, 'package.json');
  if (existsSync(manifest)) return (createRequire(manifest)(manifest) as { type?: unknown }).type;
  return dirname(folder) === folder ? undefined : packageType(dirname(folder));
}
