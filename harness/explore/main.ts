// The process that loads a module under the guard, and works out a target for each of its exports.
import { now, processorTime } from '../base/real-time.js';
import { patchProcess } from '../environment/patch-process.js';
import { installGuard } from '../guard/install.js';
import { enableTypeScript } from '../loader/import-spec.js';
import { mayNeedTypeScript } from '../loader/scan-imports.js';
import { type FromExplorer, type ToExplorer } from '../scan/protocol.js';
import { describeError } from '../state/describe-error.js';
import { draftTarget } from './draft-target.js';
import { NoTarget } from './exploration.js';
import { type Export, exportsOf } from './exports.js';
import { Forbidden, noteRefusal, watchCalls } from './tryout.js';

// For the methods of one export. A busy machine must not change the spec, so it is mainly the first that counts.
const EXPORT_MS = { processor: 10_000, real: 60_000 };
const HEARTBEAT_MS = 500;

const exit = process.exit.bind(process);
const post = process.send!.bind(process);
const send = (message: FromExplorer): Promise<unknown> => new Promise((resolve) => post(message, resolve));

let lastWord = 0;

function sendWord(): void {
  if (now() - lastWord < HEARTBEAT_MS) return;
  lastWord = now();
  void send({ isBusy: true });
}

async function explore({ value, ...exported }: Export, { barred }: ToExplorer): Promise<FromExplorer> {
  const { name } = exported;
  if (typeof value !== 'function') return { skipped: { name, reason: 'it is no class or function' } };
  const [began, used] = [now(), processorTime()];
  const isOverdue = (): boolean => {
    sendWord();
    return processorTime() - used > EXPORT_MS.processor || now() - began > EXPORT_MS.real;
  };
  const own = new Map(barred.filter((each) => each.export === name).map((each) => [each.name, each.reason]));
  try {
    return {
      drafted: await draftTarget({ ...exported, exported: value, barred: own, isOverdue }),
    };
  } catch (error) {
    if (error instanceof NoTarget || error instanceof Forbidden) return { skipped: { name, reason: error.message } };
    return { skipped: { name, reason: `trying it ended in ${describeError(error)}` } };
  }
}

async function serve(request: ToExplorer): Promise<void> {
  const { module, only, done, directory, callFile } = request;
  const ownCode = !module.path.split(/[\\/]/).includes('node_modules');
  if (ownCode && mayNeedTypeScript(module.path)) await enableTypeScript();
  watchCalls(callFile);
  patchProcess();
  installGuard(directory, noteRefusal);
  process.exit = (): never => {
    noteRefusal('ends the process');
    throw new Error('panic-check refused to end the process.');
  };
  let all: Export[];
  try {
    all = exportsOf(module, (await import(module.url)) as Record<string, unknown>);
  } catch (error) {
    await send({ unloadable: describeError(error) });
    return;
  }
  const chosen = all.filter(({ name, aliases }) => only?.some((each) => [name, ...aliases].includes(each)) ?? true);
  await send({ listed: all.map(({ name, aliases }) => ({ name, aliases })), chosen: chosen.map(({ name }) => name) });
  setInterval(sendWord, HEARTBEAT_MS).unref();
  for (const exported of chosen.filter(({ name }) => !done.includes(name))) {
    await send({ trying: exported.name });
    await send(await explore(exported, request));
  }
}

// What a module leaves uncaught outside any subject says nothing about one.
process.on('uncaughtException', () => {});
process.on('disconnect', () => exit());
process.once('message', (request: ToExplorer) => void serve(request).then(() => exit()));
