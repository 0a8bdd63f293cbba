import type { Status } from '../base/result.js';
import { toFlags } from '../instrument/selection/flags.js';
import { runSpecs } from '../supervise/run-specs.js';
import { prepareDelivery } from './delivery.js';
import type { CheckPlan } from './plan-check.js';
import type { Terminal } from './terminal.js';
import { underControl } from './under-control.js';
import { withCorpus } from './with-corpus.js';

export async function checkSpecs({ flags, request, scope }: CheckPlan, terminal: Terminal): Promise<Status> {
  const { files, instrument, shard } = request;
  const deliver = prepareDelivery(flags, files, terminal, scope);
  return withCorpus(request, terminal, async (full) => {
    const report = await underControl(terminal, (control) => runSpecs(full, control));
    return deliver({ ...report, ...(instrument && { flags: toFlags(instrument) }), ...(shard && { shard }) });
  });
}
