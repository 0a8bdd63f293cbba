import { toReport } from '../../reports/report.js';
import type { Status } from '../base/result.js';
import { toFlags } from '../instrument/selection/flags.js';
import { findModule } from '../scan/module.js';
import { scanModules } from '../scan/scan-modules.js';
import { searchOf } from './check-specs.js';
import { prepareDelivery } from './delivery.js';
import type { BaselineFlags, ExportFlags, ReportFlags, SearchFlags, TargetFlags } from './flags.js';
import { needFastCheck } from './peer.js';
import { tell } from './progress.js';
import type { Terminal } from './terminal.js';
import { underControl } from './under-control.js';

export async function scan(
  words: string[],
  flags: ExportFlags & SearchFlags & TargetFlags & ReportFlags & BaselineFlags,
  terminal: Terminal,
): Promise<Status> {
  const search = searchOf(flags);
  const all = words.map(findModule);
  const modules = all.filter(({ path }, index) => all.findIndex((other) => other.path === path) === index);
  needFastCheck();
  const deliver = prepareDelivery(
    flags,
    modules.map(({ path }) => path),
    terminal,
  );
  const request = { modules, exports: flags.export, targets: flags.target, search };
  const { checked, skipped } = await underControl(terminal, (control) =>
    scanModules({ ...request, tell: (line) => tell(terminal, line) }, control),
  );
  const { instrument, shard } = search;
  return deliver({
    ...toReport(checked.map(({ result }) => result)),
    skipped,
    ...(instrument && { flags: toFlags(instrument) }),
    ...(shard && { shard }),
  });
}
