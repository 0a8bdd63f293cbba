import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';

const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;

/** Writes the licences of the packages that these files belong to. */
export function writeLicenses(dist, files) {
  const folders = new Set(files.flatMap((file) => PACKAGE_FOLDER.exec(file)?.[0] ?? []));
  const texts = [...folders].map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const [license] = globSync('licen[cs]e*', { cwd: folder, caseSensitiveMatch: false });
    if (!license) throw new Error(`${name} has no licence file, so it cannot be bundled. Make it a dependency.`);
    return `# ${name} ${version}\n\n${readFileSync(join(folder, license), 'utf8').trim()}\n`;
  });
  writeFileSync(join(dist, 'THIRD-PARTY-LICENSES'), texts.sort((a, b) => a.localeCompare(b)).join('\n'));
}
