import type { Status } from '../base/result.js';
import { mergeReports } from '../stored/merge-reports.js';
import { readReport } from '../stored/read-report.js';
import { prepareDelivery } from './delivery.js';
import { findFiles } from './find-files.js';
import type { BaselineFlags, ReportFlags } from './flags.js';
import type { Terminal } from './terminal.js';

export async function mergeShards(
  words: string[],
  flags: ReportFlags & BaselineFlags,
  terminal: Terminal,
): Promise<Status> {
  // Word by word, so that a shard named twice is refused as repeated.
  const files = (await Promise.all(words.map((word) => findFiles([word], '**/*.json')))).flat();
  const report = mergeReports(files.map((file) => ({ file, report: readReport(file) })));
  return prepareDelivery(flags, files, terminal)(report);
}
