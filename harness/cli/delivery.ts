import { count } from '../../reports/describe/printable.js';
import { CheckError } from '../base/check-error.js';
import type { Report, Status } from '../base/result.js';
import { applyBaseline, type Scope, updatedBaseline } from '../stored/baseline.js';
import { baselineText, readBaseline, type StoredEntry } from '../stored/baseline-file.js';
import { ensureWritable, resolveLinks, writeAtomically } from '../stored/write-file.js';
import type { BaselineFlags, ReportFlags } from './flags.js';
import { loadRenderer, printedFormat } from './reporters.js';
import { print, type Terminal, wantsColor } from './terminal.js';

/**
 * Checks the baseline and the output files now, so that no search is wasted on a wrong path.
 * The function that it gives applies the baseline to a report and writes everything.
 */
export function prepareDelivery(
  flags: ReportFlags & BaselineFlags,
  inputs: string[],
  terminal: Terminal,
  scope: Scope = { hasEveryTarget: false },
): (report: Report) => Promise<Status> {
  const { reporter: reporters = [], regressionTests, verbose, baseline, updateBaseline = false } = flags;
  const printed = printedFormat(reporters);
  if (updateBaseline && baseline === undefined) {
    throw new CheckError('usage', '--update-baseline needs to know the file. Add --baseline FILE.');
  }
  const known = baseline === undefined ? undefined : readBaseline(baseline, { mayBeMissing: updateBaseline });
  const outputs = reporters.flatMap(({ file }) => file ?? []);
  refuseOverwrites(outputs, baseline === undefined ? inputs : [...inputs, baseline]);
  for (const file of updateBaseline ? [...outputs, baseline!] : outputs) ensureWritable(file);

  // The renderers load while the workers search.
  const toPrint = loadRenderer(printed);
  const toFile = reporters.flatMap(({ format, file }) => (file ? [{ file, renderer: loadRenderer(format) }] : []));

  return async (found) => {
    const entries = known && updateBaseline ? updatedBaseline(known, found, scope) : known;
    const report = entries ? applyBaseline(entries, found, scope) : found;
    const filed = await Promise.allSettled(
      toFile.map(async ({ file, renderer }) =>
        writeAtomically(file, (await renderer)(report, { regressionTests, verbose })),
      ),
    );
    const shown = await Promise.allSettled([
      toPrint.then((render) =>
        print(terminal, render(report, { regressionTests, verbose, color: wantsColor(terminal) })),
      ),
    ]);
    if (updateBaseline) saveBaseline(baseline!, known!, entries!, terminal);
    // One output that fails must not cost the others.
    for (const outcome of [...filed, ...shown]) if (outcome.status === 'rejected') throw outcome.reason;
    return report.status;
  };
}

function refuseOverwrites(outputs: string[], inputs: string[]): void {
  if (outputs.length === 0) return;
  const taken = new Set(inputs.map(resolveLinks));
  for (const file of outputs) {
    if (taken.has(resolveLinks(file))) {
      throw new CheckError('usage', `This run already reads or writes ${file}. Give the reporter another file.`);
    }
    taken.add(resolveLinks(file));
  }
}

function saveBaseline(file: string, before: StoredEntry[], after: StoredEntry[], terminal: Terminal): void {
  writeAtomically(file, baselineText(after));
  const earlier = new Set(before);
  const added = after.filter((entry) => !earlier.has(entry)).length;
  const dropped = before.length + added - after.length;
  terminal.stderr.write(`${file} accepts ${count(after.length, 'violation')}: ${added} added, ${dropped} dropped.\n`);
}
