import { existsSync } from 'node:fs';
import { CheckError } from '../base/check-error.js';
import type { Result, Violation } from '../base/result.js';
import type { InstrumentRequest } from '../instrument/selection/flags.js';
import { withCauses } from '../results/causes.js';
import { mergeResults } from '../results/merge.js';
import { type Assignment, checkTargets } from './check-targets.js';
import type { Listed } from './protocol.js';
import type { Control } from './request.js';
import { WorkerPool } from './worker-pool.js';

/** One for each date at which its violations were found: shards begin at different times. */
function assign(
  listed: Listed[],
  { target: name, file, seed, settings, violations }: Result,
  verbose: boolean | undefined,
  control: Control,
): Assignment[] {
  const target = listed.find((candidate) => candidate.name === name);
  if (target === undefined) {
    throw new CheckError('usage', `${file} no longer exports a target "${name}". Put it back, or run the check again.`);
  }
  const { time: _time, operations: _operations, strict: _strict, corpusFolder: _corpus, ...options } = settings;
  const startOf = ({ replay }: Violation): number | undefined =>
    replay.now ?? violations.find((other) => other.replay.now !== undefined)?.replay.now;
  return [...new Set(violations.map(startOf))].map((now) => ({
    target,
    options: { ...options, seed, verbose, ...(now !== undefined && { now }) },
    instructions: {
      ...control,
      replays: violations.filter((each) => startOf(each) === now).map(({ replay }) => replay),
    },
  }));
}

/** Runs the stored steps of some violations against today's code. */
export async function replaySpecs(
  stored: Result[],
  instrument: InstrumentRequest | undefined,
  verbose: boolean | undefined,
  control: Control,
): Promise<Result[]> {
  const files = [...new Set(stored.map(({ file }) => file!))];
  const gone = files.find((file) => !existsSync(file));
  if (gone !== undefined) {
    throw new CheckError(
      'usage',
      `The spec ${gone} is not there. Replay from the directory in which the report was made.`,
    );
  }
  const pool = new WorkerPool(instrument, control);
  try {
    const listed = await pool.list(files);
    const results = await checkTargets(
      pool,
      stored.flatMap((result) => assign(listed, result, verbose, control)),
      1,
    );
    pool.refuseUnmatched();
    return stored.map(({ target }) => withCauses(mergeResults(results.filter((result) => result.target === target))));
  } finally {
    pool.close();
  }
}
