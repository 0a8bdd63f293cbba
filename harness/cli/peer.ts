import { createRequire } from 'node:module';
import { CheckError } from '../base/check-error.js';

/** Without a fast-check that loads, every worker would die with a stack trace, and the spec would get the blame. */
export function needFastCheck(version = installedVersion(), nodeVersion = process.versions.node): void {
  if (version === undefined) {
    throw new CheckError('usage', 'panic-check needs fast-check beside it. Run: npm install --save-dev fast-check');
  }
  if (Number.parseInt(version, 10) >= 5 && Number.parseInt(nodeVersion, 10) < 22) {
    throw new CheckError(
      'usage',
      `fast-check ${version} needs Node.js 22 or later, and this is ${nodeVersion}.\n` +
        'Upgrade Node.js, or run: npm install --save-dev fast-check@4',
    );
  }
}

function installedVersion(): string | undefined {
  try {
    return (createRequire(import.meta.url)('fast-check/package.json') as { version: string }).version;
  } catch {
    return undefined;
  }
}
