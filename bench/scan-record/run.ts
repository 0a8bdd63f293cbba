import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report, Result } from '../../harness/base/result.js';
import { ROOT } from '../track-record/run-command.js';
import type { Confirmation } from './rows.js';

const FOLDER = 'bench/scan-record';
const cwd = join(ROOT, FOLDER);

export const VERSIONS: Record<string, string> = JSON.parse(
  readFileSync(join(cwd, 'package.json'), 'utf8'),
).dependencies;

// With --steps or --runs there is no time limit, so the speed of the machine does not matter.
export const FLAGS = ['--seed', '1', '--runs', '60'];

export function installPackages(): void {
  const flags = ['--no-package-lock', '--ignore-scripts', '--engine-strict', '--no-audit', '--no-fund'];
  execFileSync('npm', ['install', ...flags], { cwd, stdio: 'inherit' });
}

export function scan(subject: string): Result[] {
  const [module = '', exports] = subject.split(':');
  const chosen = exports?.split(',').flatMap((name) => ['--export', name]) ?? [];
  const command = [join(ROOT, 'dist/harness/cli/main.js'), 'scan', module, ...chosen, ...FLAGS, '--reporter', 'json'];
  const { stdout, stderr } = spawnSync(process.execPath, command, { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });
  const report = stdout === '' ? undefined : (JSON.parse(stdout) as Report);
  if (report === undefined || report.status === 'error') throw new Error(`${subject} was not judged.\n${stderr}`);
  return report.targets;
}

/** Runs each plain script. One that does not see the damage that it expects fails. */
export function runConfirmations(): Confirmation[] {
  return readdirSync(join(cwd, 'confirm')).flatMap((name) => {
    const script = `${FOLDER}/confirm/${name}`;
    const output = execFileSync(process.execPath, [script], { cwd: ROOT, encoding: 'utf8', timeout: 120_000 });
    const lines = [...output.matchAll(/^(.+) › (\S+): (.+)$/gm)];
    return lines.map(([, target = '', operation = '', seen = '']) => ({ target, operation, seen, script }));
  });
}
