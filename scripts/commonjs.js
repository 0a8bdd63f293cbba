// Node's own `require` gets the ES modules, by the condition "module-sync". This copy is for Jest, which cannot load
// them. It keeps their layout, by which the harness tells its own frames in a stack from the user's.
import * as fs from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { build } from 'esbuild';
import { globSync } from 'tinyglobby';
import { reachable } from './imports.js';

/** Dependencies that offer no CommonJS. Each is put into the file that imports it. */
const INLINED = ['chalk'];

// Jest loads files by itself, so Node's hooks would never see them.
const INSTRUMENT = join('harness', 'instrument', 'install.js');
const NO_INSTRUMENT = `export function installInstrumentation() {
  throw new Error('panic-check cannot instrument code under Jest. Unset PANIC_CHECK_INSTRUMENT, and run: panic-check --instrument');
}`;

/** Gives the folders of the packages that it has put in. */
export async function copyAsCommonJs(root, dist, { exports }) {
  const patterns = Object.values(exports).flatMap((entry) => entry.require?.replace('./dist/cjs/', '') ?? []);
  const entries = globSync(patterns, { cwd: dist, absolute: true });
  const copy = join(dist, 'cjs');
  const forVitest = entries.filter((file) => dirname(file) === join(dist, 'harness', 'vitest'));
  const read = (file) => (file === join(dist, INSTRUMENT) ? NO_INSTRUMENT : fs.readFileSync(file, 'utf8'));

  const fileByFile = ({ onResolve, onLoad }) => {
    onResolve({ filter: /./ }, ({ path, importer }) =>
      importer.startsWith(dist) && !INLINED.includes(path) ? { path, external: true } : undefined,
    );
    onLoad({ filter: /\.js$/ }, ({ path }) => ({
      contents: read(path).replaceAll('import.meta.url', "require('node:url').pathToFileURL(__filename).href"),
    }));
  };
  await build({
    entryPoints: reachable(
      entries.filter((file) => !forVitest.includes(file)),
      read,
      '.js',
    ),
    outbase: dist,
    outdir: copy,
    absWorkingDir: root,
    nodePaths: [join(root, 'node_modules')],
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    plugins: [{ name: 'file by file', setup: fileByFile }],
    logLevel: 'warning',
  });

  const types = entries.map((file) => file.replace(/\.js$/, '.d.ts'));
  const needed = reachable(types, read, '.d.ts');
  const written = globSync('{harness,reports,targets}/**/*.d.ts', { cwd: dist }).map((file) => join(dist, file));
  for (const file of written) if (!needed.includes(file)) fs.rmSync(file);
  for (const file of needed) fs.cpSync(file, join(copy, relative(dist, file)));
  // Jest never loads these, so they need CommonJS for their types alone.
  for (const file of forVitest) {
    const stub = `module.exports = require('../../../harness/vitest/${basename(file)}');\n`;
    fs.writeFileSync(join(copy, relative(dist, file)), stub);
  }
  fs.writeFileSync(join(copy, 'package.json'), '{ "type": "commonjs" }\n');
  return INLINED.map((name) => join(root, 'node_modules', name));
}
