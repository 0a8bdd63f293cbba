import { isDeepStrictEqual } from 'node:util';
import { toReport } from '../../reports/report.js';
import { CheckError } from '../base/check-error.js';
import type { Report } from '../base/result.js';
import { withCauses } from '../results/causes.js';
import { conclude } from '../results/conclude.js';
import { mergeResults } from '../results/merge.js';
import { accept, acceptedIn } from './baseline.js';

export interface ReportFile {
  file: string;
  report: Report;
}

const MISSING_SHOWN = 10;

/** The report that one unsharded run would have given. A lone report that is no shard is given as it is. */
export function mergeReports(files: ReportFile[]): Report {
  const whole = files.find(({ report }) => !report.shard);
  if (whole && files.length === 1) return { ...whole.report, ...toReport(whole.report.targets) };
  if (whole) throw new CheckError('usage', `${whole.file} is not a shard. Only runs made with --shard I/N are merged.`);

  const shards = files.toSorted((a, b) => a.report.shard!.index - b.report.shard!.index);
  const first = shards[0]!;
  for (const other of shards.slice(1)) refuseMismatch(first, other);
  refuseGaps(shards);

  const parts = shards.flatMap(({ report }) => report.targets);
  const merged = first.report.targets.map(({ target }) =>
    conclude(withCauses(mergeResults(parts.filter((part) => part.target === target)))),
  );
  const { flags, directory, skipped } = first.report;
  const seconds = merged.map((_, index) => shards.reduce((sum, { report }) => sum + (report.seconds?.[index] ?? 0), 0));
  return {
    ...toReport(accept(acceptedIn(parts), merged)),
    ...(flags && { flags }),
    ...(directory && { directory }),
    ...(skipped && { skipped }),
    seconds,
  };
}

function refuseMismatch(a: ReportFile, b: ReportFile): void {
  const mustAgree = (what: string, read: (report: Report) => unknown, cure: string): void => {
    const [ofA, ofB] = [read(a.report), read(b.report)];
    if (isDeepStrictEqual(ofA, ofB)) return;
    const values = `${a.file} has ${JSON.stringify(ofA)} and ${b.file} has ${JSON.stringify(ofB)}`;
    throw new CheckError('usage', `The shards differ in ${what}: ${values}.\n${cure}`);
  };
  const sameFlags = 'Run every shard on the same commit, with the same specs and flags.';
  mustAgree('the number of shards', ({ shard }) => shard!.count, 'Leave out the reports of other runs.');
  mustAgree('their targets', ({ targets }) => targets.map(({ target }) => target), sameFlags);
  mustAgree('what they instrument', ({ flags = [] }) => flags, sameFlags);
  for (const [index, { target }] of a.report.targets.entries()) {
    mustAgree('their seed', ({ targets }) => targets[index]!.seed, 'Give every shard the same --seed.');
    mustAgree(`the settings of "${target}"`, ({ targets }) => targets[index]!.settings, sameFlags);
  }
}

function refuseGaps(shards: ReportFile[]): void {
  const { count } = shards[0]!.report.shard!;
  const files = new Map<number, string>();
  for (const { file, report } of shards) {
    const { index } = report.shard!;
    const earlier = files.get(index);
    if (earlier !== undefined) {
      throw new CheckError('usage', `Shard ${index}/${count} is repeated, in ${earlier} and ${file}. Give each once.`);
    }
    files.set(index, file);
  }
  const missing: string[] = [];
  for (let index = 1; index <= count && missing.length < MISSING_SHOWN; index++) {
    if (!files.has(index)) missing.push(`${index}/${count}`);
  }
  if (missing.length === 0) return;
  const list = missing.join(', ') + (count - files.size > missing.length ? ' and more' : '');
  const subject = missing.length === 1 ? `Shard ${list} is` : `Shards ${list} are`;
  throw new CheckError('usage', `${subject} missing. Keep the report of every job, even of one that failed.`);
}
