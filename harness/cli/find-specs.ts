import { CheckError } from '../base/check-error.js';
import { findFiles, isExclusion, matchFiles } from './find-files.js';

export const DEFAULT_SPECS = '**/*.panic.{ts,mts,js,mjs}';

export async function findSpecs(words: string[]): Promise<string[]> {
  const files = await findFiles(
    words.every(isExclusion) ? [...(await defaultSpecs()), ...words] : words,
    DEFAULT_SPECS,
  );
  const report = files.find((file) => file.endsWith('.json'));
  if (report === undefined) return files;
  throw new CheckError('usage', `${report} is not a spec. If it is a report, run: panic-check replay ${report}`);
}

async function defaultSpecs(): Promise<string[]> {
  const files = await matchFiles(DEFAULT_SPECS);
  if (files.length > 0) return files;
  throw new CheckError(
    'usage',
    `No file under ${process.cwd()} matches ${DEFAULT_SPECS}.\n` +
      'Export a target from a file such as queue.panic.ts, or name your specs: panic-check FILE...',
  );
}
