import { existsSync, readFileSync, statSync } from 'node:fs';
import { CheckError } from '../base/check-error.js';
import { encodingOf } from '../stored/read-stored.js';
import { WorkerEnded, WorkerProcess } from '../supervise/worker-process.js';
import { needFastCheck } from './peer.js';

export const CONFIG_FILES = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs', 'json'].map((end) => `panic-check.config.${end}`);

const LOADING_MS = 60_000;

export function findConfigFile(named: string | undefined): string | undefined {
  if (named !== undefined) {
    if (statSync(named, { throwIfNoEntry: false })?.isFile()) return named;
    throw new CheckError('usage', `There is no config file ${named}. Paths start from ${process.cwd()}.`);
  }
  const [first, second] = CONFIG_FILES.filter((file) => existsSync(file));
  if (second === undefined) return first;
  throw new CheckError('usage', `There are both ${first} and ${second}. Remove one, or choose with --config.`);
}

/** Code is run by a worker, so that it can neither print into a report nor stay cached under `--watch`. */
export async function readConfigFile(file: string): Promise<unknown> {
  if (file.endsWith('.json')) return readJson(file);
  needFastCheck();
  const worker = WorkerProcess.take();
  WorkerProcess.startAhead();
  try {
    return await worker.ask(LOADING_MS, 'loadConfig', file);
  } catch (error) {
    if (!(error instanceof WorkerEnded)) throw error;
    throw new CheckError('usage', `${file} ${error.message}, while it is being loaded. It should only export options.`);
  } finally {
    worker.dismiss();
  }
}

function readJson(file: string): unknown {
  try {
    const bytes = readFileSync(file);
    return JSON.parse(new TextDecoder(encodingOf(bytes)).decode(bytes));
  } catch (error) {
    throw new CheckError('usage', `${file} cannot be read as JSON: ${(error as Error).message}`);
  }
}
