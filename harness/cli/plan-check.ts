import { relative } from 'node:path';
import { DEFAULTS, searchOptions } from '../base/options.js';
import { instrumentRequest } from '../instrument/selection/flags.js';
import type { Scope } from '../stored/baseline.js';
import type { Request, Search } from '../supervise/request.js';
import type { Configured } from './config.js';
import { isExclusion } from './find-files.js';
import { findSpecs } from './find-specs.js';
import type { CheckFlags } from './flags.js';
import { needFastCheck } from './peer.js';

// Shards run on different machines, and can be merged only if they agree on the seed.
const SHARD_SEED = 1;

export interface CheckPlan {
  /** Those of the command line, and of the config file where it has none. */
  flags: CheckFlags;
  request: Request;
  scope: Scope;
}

export function searchOf(flags: CheckFlags): Search {
  const { operation, workers = 1, shard, corpus } = flags;
  const seed = flags.seed ?? (shard && SHARD_SEED);
  const operations = operation && [...new Set(operation)];
  const options = { ...searchOptions({ ...flags, seed, operations }), ...(corpus && { corpusFolder: corpus }) };
  return { options, workers, shard, instrument: instrumentRequest(flags.instrument, flags.sites) };
}

export async function planCheck(specs: string[], given: CheckFlags, config: Configured): Promise<CheckPlan> {
  const entries = Object.entries(config.flags);
  const isDefault = ([key]: [string, unknown]): boolean => (DEFAULTS as readonly string[]).includes(key);
  // A time limit takes the place of `runs`, and so would win over that flag.
  const isOverruled = ([key]: [string, unknown]): boolean => key === 'time' && given.runs !== undefined;
  const flags: CheckFlags = {
    ...Object.fromEntries(entries.filter((entry) => !isDefault(entry) && !isOverruled(entry))),
    ...given,
  };
  const { seed: _seed, ...fallbacks } = searchOptions(Object.fromEntries(entries.filter(isDefault)));

  const { target: targets } = flags;
  const search = searchOf(flags);
  const files = await findSpecs(specs.every(isExclusion) ? [...(config.include ?? []), ...specs] : specs);
  needFastCheck();

  const isNarrowed = specs.length > 0 || targets !== undefined;
  // A baseline above this folder may be shared with other packages, and any may be shared with another config.
  const isShared = relative('.', flags.baseline ?? '.').startsWith('..') || given.config !== undefined;
  const request: Request = { files, targets, ...search };
  if (config.file) Object.assign(request, { fallbacks, allowsUnusedPatterns: isNarrowed && !given.instrument });
  return { flags, request, scope: { hasEveryTarget: !isNarrowed && !isShared } };
}
