// Node takes about a millisecond for each module that it loads, and every target gets a process of its own. So the
// harness and the reports are joined into a few files. The reference targets stay as they are: reports quote their lines.
import * as fs from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { rolldown } from 'rolldown';
import { globSync } from 'tinyglobby';
import { importsOf } from './imports.js';

/** Files that are loaded or replaced by their path. */
const BY_PATH = [
  'cli/main',
  'worker/main',
  'explore/main',
  'guard/in-worker',
  'instrument/install',
  'instrument/vitest-setup',
  'instrument/hooks/loader-thread',
  'loader/before-tsx',
  'loader/around-tsx',
].map((name) => `harness/${name}.js`);
// Only entries import these, so the paths stay right. The copy for Jest has another `install.js`.
const STAYS_AN_IMPORT = /^\.\.\/\.\.\/targets\/|^\.\/instrument\/install\.js$/;
const DIST_URL = '\0dist-url';

/**
 * Replaces tsc's output in `dist`. A package that users do not install is put into the bundle.
 * Gives the paths of all that went in.
 */
export async function bundle(root, dist, { exports, dependencies, peerDependencies }) {
  const inDist = (file) => relative(dist, file).replaceAll(sep, '/');
  const modules = globSync('{harness,reports}/**/*.js', { cwd: dist });
  const exported = Object.values(exports).map((entry) => entry.default?.replace('./dist/', ''));
  const forTargets = globSync('targets/**/*.js', { cwd: dist, absolute: true })
    .flatMap((file) => importsOf(file, fs.readFileSync(file, 'utf8')))
    .map(inDist);
  const entries = modules.filter((file) => [...exported, ...BY_PATH, ...forTargets].includes(file));
  const installed = [...Object.keys({ ...dependencies, ...peerDependencies }), '@jest/globals'];

  const build = await rolldown({
    input: Object.fromEntries(entries.map((file) => [file.replace(/\.js$/, ''), join(dist, file)])),
    cwd: root,
    platform: 'node',
    resolve: { modules: ['node_modules', join(root, 'node_modules')] },
    external: (id) => STAYS_AN_IMPORT.test(id) || installed.some((name) => `${id}/`.startsWith(`${name}/`)),
    makeAbsoluteExternalsRelative: false,
    preserveEntrySignatures: 'strict',
    plugins: [keepOwnUrls(inDist)],
    onLog: (level, log, handle) => handle(level === 'warn' ? 'error' : level, log),
  });
  const { output } = await build.generate({
    chunkFileNames: 'harness/chunks/[name].js',
    keepNames: true,
    comments: false,
  });
  await build.close();

  for (const file of modules) fs.rmSync(join(dist, file));
  for (const { fileName, code } of output) {
    fs.mkdirSync(dirname(join(dist, fileName)), { recursive: true });
    fs.writeFileSync(join(dist, fileName), code);
  }
  return output.flatMap(({ moduleIds }) => moduleIds);
}

/** `import.meta.url` goes on naming the file that it was written in, so that paths from there stay right. */
function keepOwnUrls(inDist) {
  return {
    name: 'keep own URLs',
    resolveId: (id) => (id === DIST_URL ? id : null),
    // Many entries need this, so it goes into a chunk.
    load: (id) => (id === DIST_URL ? "export const distUrl = new URL('../../', import.meta.url);" : null),
    transform(code, id) {
      if (id === DIST_URL || !code.includes('import.meta.url')) return null;
      const own = `new URL(${JSON.stringify(inDist(id))}, distUrl).href`;
      return `${code.replaceAll('import.meta.url', own)}\nimport { distUrl } from ${JSON.stringify(DIST_URL)};`;
    },
  };
}
