import { replayText } from '../../reports/describe/replay.js';
import { toReport } from '../../reports/report.js';
import { CheckError } from '../base/check-error.js';
import type { Report, Result, Status } from '../base/result.js';
import { fromFlags, toFlags } from '../instrument/selection/flags.js';
import { accept, acceptedIn } from '../stored/baseline.js';
import { readReport } from '../stored/read-report.js';
import { replaySpecs } from '../supervise/replay-specs.js';
import { prepareDelivery } from './delivery.js';
import type { ReportFlags, TargetFlags } from './flags.js';
import { needFastCheck } from './peer.js';
import type { Terminal } from './terminal.js';
import { underControl } from './under-control.js';

export async function replayReport(
  file: string,
  flags: TargetFlags & ReportFlags,
  terminal: Terminal,
): Promise<Status> {
  const report = readReport(file);
  const stored = toReplay(report, file, flags.target);
  // Only what these targets need: a pattern that matches nothing is an error.
  const instrument = fromFlags(
    stored.flatMap((result) => result.flags ?? report.flags ?? []),
    file,
  );
  needFastCheck();
  const deliver = prepareDelivery(flags, [file, ...stored.map((result) => result.file!)], terminal);
  const replayed = await underControl(terminal, (control) => replaySpecs(stored, instrument, flags.verbose, control));
  // What a baseline accepted then does not fail now.
  const results = accept(acceptedIn(stored), replayed.targets);
  return deliver({ ...replayed, ...toReport(results), ...(instrument && { flags: toFlags(instrument) }) });
}

function toReplay({ targets }: Report, file: string, names?: string[]): Result[] {
  const violated = targets.filter(({ violations }) => violations.length > 0);
  if (violated.length === 0) {
    throw new CheckError('usage', `${file} holds no violation, so there is nothing to replay.`);
  }
  const known = violated.map(({ target }) => target);
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const list = known.map((name) => `"${name}"`).join(', ');
    throw new CheckError('usage', `${file} holds no violation of "${unknown}", only of ${list}.`);
  }
  const chosen = violated.filter(({ target }) => names?.includes(target) ?? true);
  const homeless = chosen.find((result) => result.file === undefined);
  if (homeless?.scanned) {
    const { module, export: name } = homeless.scanned;
    throw new CheckError(
      'usage',
      `${file} comes from scan, which keeps no spec. To see the same again, run: ${replayText(homeless)}\n` +
        `For a spec whose reports can be replayed, run: npx panic-check init ${module} --export ${name}`,
    );
  }
  if (homeless) {
    throw new CheckError(
      'usage',
      `${file} does not say which spec exports "${homeless.target}", since the command did not write it.\n` +
        'Replay it in code: await assertFixed(target, violation.replay).',
    );
  }
  return chosen;
}
