import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Report } from '../../harness/base/result.js';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));

/**
 * Runs the built command in the project's root and gives its report. Violations are an answer; a run that could not
 * judge is an error. The exit code alone would not do, since Node too exits with 1 when it crashes.
 */
export function runCommand(args: string[], textReport: 'shown' | 'hidden'): Report {
  const directory = mkdtempSync(join(tmpdir(), 'panic-check-report-'));
  try {
    const file = join(directory, 'report.json');
    const command = ['dist/harness/cli/main.js', ...args, '--reporter', `json=${file}`];
    const stdout = textReport === 'shown' ? 'inherit' : 'ignore';
    const { status, signal } = spawnSync(process.execPath, command, {
      cwd: ROOT,
      stdio: ['ignore', stdout, 'inherit'],
    });
    if (!existsSync(file)) throw new Error(`panic-check ended with ${signal ?? `exit code ${status}`} and no report.`);
    const report = JSON.parse(readFileSync(file, 'utf8')) as Report;
    const reasons = report.targets.flatMap(({ target, error }) => (error ? `${target}: ${error.message}` : []));
    if (reasons.length > 0) throw new Error(['panic-check could not judge every target.', ...reasons].join('\n'));
    return report;
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}
