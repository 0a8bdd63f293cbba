import { basename, resolve } from 'node:path';
import { CheckError } from '../base/check-error.js';
import type { Status } from '../base/result.js';
import { WorkerProcess } from '../supervise/worker-process.js';
import { CONFIG_FILES } from './config-file.js';
import type { Configured } from './config.js';
import { FileChanges } from './file-changes.js';
import type { CheckFlags } from './flags.js';
import { planCheck } from './plan-check.js';
import { Recheck } from './recheck.js';
import { printError, type Terminal } from './terminal.js';
import { SIGNALS } from './under-control.js';

// These decide how every file loads.
const SETTINGS = /^(package|tsconfig.*)\.json$/;

/** Checks, and checks again after each change, until Ctrl-C. Gives the status of the last check. */
export async function watchSpecs(
  specs: string[],
  given: CheckFlags,
  config: Configured,
  readConfig: () => Promise<Configured>,
  terminal: Terminal,
): Promise<Status> {
  refuseConflicts({ ...config.flags, ...given });
  const stop = new AbortController();
  for (const signal of SIGNALS) terminal.signals.on(signal, () => stop.abort());
  const changes = new FileChanges((error) => terminal.stderr.write(`A change may go unseen. ${String(error)}\n`));
  const recheck = new Recheck(terminal);
  let [status, current]: [Status, Configured | undefined] = ['error', config];
  try {
    await changes.ready;
    for (let changed: string[] = []; !stop.signal.aborted; changed = await changes.next(stop.signal)) {
      const named = [given.config, given.baseline ?? current?.flags.baseline].flatMap((file) => file ?? []);
      const settings = [...CONFIG_FILES, ...named].map((file) => resolve(file));
      if (changed.some((path) => SETTINGS.test(basename(path)) || settings.includes(path))) {
        current = undefined;
        recheck.forgetLoadedFiles();
      }
      try {
        const plan = await planCheck(specs, given, (current ??= await readConfig()));
        refuseConflicts(plan.flags);
        const reached = await recheck.run(plan, changed, stop.signal);
        if (reached === undefined) continue;
        status = reached;
      } catch (error) {
        if (!(error instanceof CheckError)) throw error;
        printError(terminal, error);
        status = 'error';
      }
      if (stop.signal.aborted) break;
      changes.add([...recheck.loadedFiles, ...named.map((file) => resolve(file))]);
      WorkerProcess.startAhead();
      terminal.stderr.write('\nWaiting for changes. Press Ctrl-C to quit.\n');
    }
    return status;
  } finally {
    await changes.close();
  }
}

function refuseConflicts({ shard, updateBaseline }: CheckFlags): void {
  const flag = shard ? '--shard' : updateBaseline && '--update-baseline';
  if (flag) throw new CheckError('usage', `${flag} is for a single run. Leave out either it or --watch.`);
}
