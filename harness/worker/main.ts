import { CheckError } from '../base/check-error.js';
import { now } from '../base/real-time.js';
import type { FromWorker, ToWorker } from '../supervise/protocol.js';
import type { WorkerServices } from './services.js';

const HEARTBEAT_MS = 200;
// The parent allows for a silence of this length without being told.
const UNREMARKABLE_MS = 400;

// Taken now, since a spec may replace them.
const send: (message: FromWorker) => void = process.send!.bind(process);
const exit = process.exit.bind(process);

let isAborted = false;
let isLoading = false;
let lastWord = 0;
let services: WorkerServices | undefined;
// This process may have been started before anyone has checked that fast-check is there, so it fails only if asked.
const engine = import('./services.js');
engine.catch(() => {});

function sendWord(busy: number): void {
  if (busy <= UNREMARKABLE_MS && now() - lastWord < HEARTBEAT_MS / 2) return;
  lastWord = now();
  if (process.connected && !isLoading) send({ busy });
}

function refuse(error: unknown, lead: string): void {
  if (error instanceof CheckError) return send({ refusal: { code: error.code, message: error.message } });
  send({ refusal: { code: 'crashed', message: `${lead}\n${(error as Error | undefined)?.stack ?? String(error)}` } });
}

async function serve(message: ToWorker): Promise<void> {
  if ('abort' in message) return void (isAborted = true);
  // While a spec loads, the channel alone must not keep this process alive, or a promise that is stuck would.
  isLoading = message.service === 'load' || message.service === 'loadConfig';
  if (isLoading) process.channel?.unref();
  try {
    services ??= new (await engine).WorkerServices({ isAborted: () => isAborted, onBusy: sendWord });
    send({ answer: (await Reflect.apply(services[message.service], services, message.args)) ?? null });
  } catch (error) {
    refuse(error, 'panic-check crashed. This is a bug in panic-check, not in your code.');
  }
  isLoading = false;
  process.channel?.ref();
}

process.on('message', (message: ToWorker) => void serve(message));
process.on('uncaughtException', (error) => refuse(error, 'An error that no subject caused was left uncaught:'));
process.on('disconnect', () => exit());
process.on('beforeExit', () => {
  if (!isLoading) return;
  isLoading = false;
  process.channel?.ref();
  refuse(
    new CheckError(
      'usage',
      `${services?.loading} never finishes loading: it awaits a promise that nothing can settle.`,
    ),
    '',
  );
});
// The parent decides what Ctrl-C means.
process.on('SIGINT', () => {});
setInterval(() => sendWord(0), HEARTBEAT_MS).unref();
