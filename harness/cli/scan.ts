import type { Status } from '../base/result.js';
import { toFlags } from '../instrument/selection/flags.js';
import { findModule } from '../scan/module.js';
import { prepareDelivery } from './delivery.js';
import type { BaselineFlags, ExportFlags, ReportFlags, SearchFlags, TargetFlags } from './flags.js';
import { needFastCheck } from './peer.js';
import { searchOf } from './plan-check.js';
import { scanUnderControl } from './scan-under-control.js';
import type { Terminal } from './terminal.js';
import { withCorpus } from './with-corpus.js';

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
  const { report, skipped } = await withCorpus(search, terminal, (full) =>
    scanUnderControl({ modules, exports: flags.export, targets: flags.target, search: full }, terminal),
  );
  const { instrument, shard } = search;
  return deliver({
    ...report,
    skipped,
    ...(instrument && { flags: toFlags(instrument) }),
    ...(shard && { shard }),
  });
}
