import { relative } from 'node:path';
import { searchOptions } from '../base/options.js';
import type { Status } from '../base/result.js';
import { instrumentRequest, toFlags } from '../instrument/selection/flags.js';
import { runSpecs } from '../supervise/run-specs.js';
import { prepareDelivery } from './delivery.js';
import { findSpecs } from './find-specs.js';
import type { BaselineFlags, ReportFlags, SearchFlags, TargetFlags } from './flags.js';
import { needFastCheck } from './peer.js';
import type { Terminal } from './terminal.js';
import { underControl } from './under-control.js';

// Shards run on different machines, and can be merged only if they agree on the seed.
const SHARD_SEED = 1;

export async function checkSpecs(
  specs: string[],
  flags: SearchFlags & TargetFlags & ReportFlags & BaselineFlags,
  terminal: Terminal,
): Promise<Status> {
  const { target: targets, operation, workers = 1, shard } = flags;
  const seed = flags.seed ?? (shard && SHARD_SEED);
  const operations = operation && [...new Set(operation)];
  const options = searchOptions({ ...flags, seed, operations });
  const instrument = instrumentRequest(flags.instrument, flags.sites);
  const files = await findSpecs(specs);
  needFastCheck();
  // A baseline above this folder may be shared with other packages.
  const hasEveryTarget = specs.length === 0 && !targets && !relative('.', flags.baseline ?? '.').startsWith('..');
  const deliver = prepareDelivery(flags, files, terminal, { hasEveryTarget });
  const request = { files, targets, options, workers, shard, instrument };
  const report = await underControl(terminal, (control) => runSpecs(request, control));
  return deliver({ ...report, ...(instrument && { flags: toFlags(instrument) }), ...(shard && { shard }) });
}
