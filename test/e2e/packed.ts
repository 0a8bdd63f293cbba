import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { inject } from 'vitest';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

const TOOLS = ['@vitest/coverage-v8', '@types/node', 'jest', 'jest-environment-jsdom', '@jest/globals', 'expect'];

/**
 * A folder whose node_modules holds the packed package, its dependencies and its peers. The first test to ask packs it.
 * PANIC_CHECK_TEST_INSTALL names one that npm has filled, with other versions of the peers perhaps.
 */
export async function installation(): Promise<string> {
  if (process.env.PANIC_CHECK_TEST_INSTALL) return fs.realpathSync(process.env.PANIC_CHECK_TEST_INSTALL);
  const folder = join(inject('scratch'), 'installation');
  const outcome = join(folder, 'outcome');
  if (claim(folder)) {
    let failure = '';
    try {
      install(pack(join(inject('scratch'), 'stage')), join(folder, 'node_modules'));
    } catch (error) {
      failure = `${String(error)}\n${String((error as { stdout?: Buffer }).stdout ?? '')}`;
    }
    fs.writeFileSync(`${outcome}.tmp`, failure);
    fs.renameSync(`${outcome}.tmp`, outcome);
  }
  while (!fs.existsSync(outcome)) await sleep(50);
  const failure = fs.readFileSync(outcome, 'utf8');
  if (failure) throw new Error(`The package could not be packed. ${failure}`);
  return folder;
}

export function manifestOf(folder: string) {
  return JSON.parse(fs.readFileSync(join(folder, 'package.json'), 'utf8'));
}

export function link(target: string, path: string): void {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.symlinkSync(target, path);
}

function claim(folder: string): boolean {
  try {
    fs.mkdirSync(folder);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

// Built aside, so that tests neither depend on the checkout's dist/ nor disturb it.
function pack(stage: string): string {
  const { scripts: _, ...manifest } = manifestOf(CHECKOUT);
  execFileSync(process.execPath, ['scripts/build.js', join(stage, 'dist'), '--noCheck'], { cwd: CHECKOUT });
  fs.writeFileSync(join(stage, 'package.json'), JSON.stringify(manifest));
  for (const path of manifest.files as string[]) {
    const source = join(CHECKOUT, path);
    if (path !== 'dist' && fs.existsSync(source)) fs.cpSync(source, join(stage, path), { recursive: true });
  }
  return join(stage, execFileSync('npm', ['pack', '--silent'], { cwd: stage, encoding: 'utf8' }).trim());
}

// Only what the package declares is linked, so that an import of anything else fails here as it would for a user.
function install(tarball: string, modules: string): void {
  const installed = join(modules, 'panic-check');
  fs.mkdirSync(installed, { recursive: true });
  execFileSync('tar', ['-xzf', tarball, '--strip-components=1', '-C', installed]);
  const { dependencies, peerDependencies, bin } = manifestOf(installed);
  fs.chmodSync(join(installed, bin['panic-check']), 0o755);
  for (const name of [...Object.keys({ ...dependencies, ...peerDependencies }), ...TOOLS]) {
    link(join(CHECKOUT, 'node_modules', name), join(modules, name));
  }
}
