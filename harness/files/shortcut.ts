// The calls of a subject run one at a time anyway, and a trip to the thread pool costs many times the call itself.
// So an asynchronous call is done by its synchronous twin wherever the two are known to agree.
import type { FileHandle } from 'node:fs/promises';
import type { Call, CallName } from './call.js';
import { synchronousTwin } from './hooks.js';
import { failedWith, type Outcome, succeededWith } from './outcome.js';
import { entryAt } from './paths.js';
import { writesChunks } from './write-failures.js';

const DIFFERENT = new Set<CallName>(['cp', 'exists', 'mkdtempDisposable', 'mkstemp', 'opendir']);

/** Does the call at once. Gives nothing when the call has to be made as it was. */
export function takeShortcut(call: Call, args: unknown[]): Outcome | undefined {
  const twin = synchronousTwin(call);
  const file = (args[0] as FileHandle).fd ?? args[0];
  // A FileHandle that is closed has errors of its own.
  if (twin === undefined || file === -1 || !agreesWithTwin(call, args)) return undefined;
  try {
    return succeededWith({ ...call, args }, twin(file, ...args.slice(1)));
  } catch (error) {
    // Each form has its own way to refuse bad arguments, and its own words for what stops `rm`.
    const isShared = (error as NodeJS.ErrnoException).syscall !== undefined && call.name !== 'rm';
    return isShared ? failedWith(call, error) : undefined;
  }
}

function agreesWithTwin(call: Call, args: unknown[]): boolean {
  const { name, form } = call;
  const [file, second] = args;
  if (DIFFERENT.has(name) || writesChunks(call)) return false;
  if (form === 'promise' && (name === 'open' || name === 'close')) return false;
  if (name === 'read') return args.length === 5 && args.slice(2, 4).every(isCount) && isPosition(args[4]);
  if (name === 'truncate') return second === undefined || isCount(second);
  if (name === 'write' && typeof second === 'string' && args.length > 4) return false;
  // Some forms ask nothing of the system when there is nothing to write.
  if (name === 'write' || name === 'writev') return Boolean((second as Buffer | undefined)?.length);
  // From Node 23, `rmSync` is another implementation, which treats links and a final slash or dot in its own way.
  if (name === 'rm') return typeof file === 'string' && !/[\\/.]$/.test(file) && !entryAt(file)?.isSymbolicLink();
  const last = args.findLast((arg) => arg !== undefined);
  const options = Object(last) as Record<string, unknown>;
  // These react in their own way to a file that is not open for what they do.
  if (form === 'callback' && name.endsWith('File') && (typeof file === 'number' || options.flag)) return false;
  // `readFile` refuses this one only after it has read.
  if (name === 'readFile' && (options.encoding ?? last) === 'buffer') return false;
  return !options.signal && options.throwIfNoEntry !== false && (name === 'mkdir' || !options.recursive);
}

function isCount(value: unknown): boolean {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function isPosition(value: unknown): boolean {
  return value == null || value === -1 || isCount(value);
}
