import { CheckError } from '../base/check-error.js';
import type { Result } from '../base/result.js';
import { type Assignment, checkTargets } from './check-targets.js';
import type { Listed } from './protocol.js';
import type { Control, Request } from './request.js';
import { WorkerPool } from './worker-pool.js';
import { WorkerProcess } from './worker-process.js';

export function refuseUnknown(what: string, wanted: readonly string[] | undefined, known: string[]): void {
  const unknown = wanted?.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const choices = [...new Set(known)].map((name) => `"${name}"`).join(', ');
  throw new CheckError('usage', `There is no ${what} "${unknown}".${choices && ` Choose from ${choices}.`}`);
}

function assign(
  listed: Listed[],
  { targets, options, fallbacks = {}, shard, corpus, timeLimit }: Request,
  control: Control,
): Assignment[] {
  refuseUnknown(
    'target',
    targets,
    listed.map(({ name }) => name),
  );
  const chosen = listed.filter(({ name }) => targets?.includes(name) ?? true);
  refuseUnknown(
    'operation',
    options.operations,
    chosen.flatMap(({ operations }) => operations),
  );
  return chosen.flatMap((target, offset) => {
    const operations = options.operations?.filter((name) => target.operations.includes(name));
    if (operations?.length === 0) return [];
    const unset = Object.entries(fallbacks).filter(([name]) => !(name in target.defaults));
    return {
      target,
      options: {
        ...Object.fromEntries(unset),
        ...options,
        ...(operations && { operations }),
        ...(corpus && { corpus: corpus.read(target.name) }),
      },
      instructions: {
        ...control,
        timeLimit,
        shard: shard && { ...shard, offset },
        onKept: (kept) => corpus?.add(target.name, kept),
      },
    };
  });
}

/** Checks the targets of some spec files, each in a fresh process. A shard's results are left unconcluded. */
export async function runSpecs(request: Request, control: Control): Promise<Result[]> {
  const pool = new WorkerPool(request.instrument, control);
  try {
    const listing = pool.list(request.files);
    if (request.workers > 1 || request.files.length > 1) WorkerProcess.startAhead();
    const results = await checkTargets(pool, assign(await listing, request, control), request.workers);
    if (!request.allowsUnusedPatterns) pool.refuseUnmatched();
    return results;
  } finally {
    pool.close();
  }
}
