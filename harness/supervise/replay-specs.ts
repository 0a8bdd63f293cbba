import { existsSync } from 'node:fs';
import { CheckError } from '../base/check-error.js';
import type { Result } from '../base/result.js';
import type { InstrumentRequest } from '../instrument/selection/flags.js';
import { type Assignment, checkTargets } from './check-targets.js';
import type { Listed } from './protocol.js';
import type { Control } from './request.js';
import { WorkerPool } from './worker-pool.js';

function assign(
  listed: Listed[],
  { target: name, file, seed, settings, violations }: Result,
  control: Control,
): Assignment {
  const target = listed.find((candidate) => candidate.name === name);
  if (target === undefined) {
    throw new CheckError('usage', `${file} no longer exports a target "${name}". Put it back, or run the check again.`);
  }
  const { time: _time, operations: _operations, ...options } = settings;
  return {
    target,
    options: { ...options, seed },
    instructions: { ...control, replays: violations.map(({ replay }) => replay) },
  };
}

/** Runs the stored steps of some violations against today's code. */
export async function replaySpecs(
  stored: Result[],
  instrument: InstrumentRequest | undefined,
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
  const pool = new WorkerPool(instrument, control.signal);
  try {
    const listed = await pool.list(files);
    return await checkTargets(
      pool,
      stored.map((result) => assign(listed, result, control)),
      1,
    );
  } finally {
    pool.close();
  }
}
