// node scripts/build.js [FOLDER] [flags of tsc]: builds the package into FOLDER, by default dist.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundle } from './bundle.js';
import { copyAsCommonJs } from './commonjs.js';
import { writeLicenses } from './licenses.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const [folder = join(root, 'dist'), ...flags] = process.argv.slice(2);
const dist = resolve(folder);
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

for (const part of ['harness', 'reports', 'targets', 'cjs']) rmSync(join(dist, part), { recursive: true, force: true });
const tsc = [join(root, 'node_modules/typescript/bin/tsc'), '-p', 'tsconfig.build.json', '--outDir', dist, ...flags];
execFileSync(process.execPath, tsc, { cwd: root, stdio: 'inherit' });
const bundled = await bundle(root, dist, manifest);
chmodSync(join(dist, 'harness/cli/main.js'), 0o755);
writeLicenses(dist, [...bundled, ...(await copyAsCommonJs(root, dist, manifest))]);
