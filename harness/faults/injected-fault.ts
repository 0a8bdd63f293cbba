import { classInfo, ownValue } from '../state/class-info.js';
import { harnessOwn } from '../state/stand-ins.js';

const MARK = 'panic-check: injected fault';
const MOST_MESSAGES = 10_000;

/** What a fault throws, unless its site gives an error of its own. */
export class InjectedFault extends Error {}
InjectedFault.prototype.name = 'InjectedFault';

const messages = new Map<string, { message: string; stack: string }>();

/** Its stack has no frames, because they would cost ten times the rest of the throw. The final replay takes its own. */
export function createFault(site: string): InjectedFault {
  let texts = messages.get(site);
  if (texts === undefined) {
    if (messages.size >= MOST_MESSAGES) messages.clear();
    messages.set(site, (texts = { message: `${MARK} at ${site}`, stack: `InjectedFault: ${MARK} at ${site}` }));
  }
  const settings: { stackTraceLimit: number | undefined } = Error;
  const limit = settings.stackTraceLimit;
  // With a limit of 0, V8 would still walk the stack.
  settings.stackTraceLimit = undefined;
  const fault = new InjectedFault(texts.message);
  settings.stackTraceLimit = limit;
  fault.stack = texts.stack;
  return fault;
}

/** V8 locates each throw, which is slow in optimised code. A function that never returns is never optimised. */
export function throwFrom(error: unknown): never {
  throw error;
}

const customFaults = harnessOwn(new WeakSet<object>());

export function markAsFault(error: unknown): void {
  if (typeof error === 'object' && error !== null) customFaults.add(error);
}

const MOST_PARTS = 200;

/** If a result is an injected error or holds one, as `{ ok: false, error }` does: the keys under which it does. */
export function faultIn(result: unknown, subject: unknown): string[] | undefined {
  if (!holdsFault(result, subject)) return undefined;
  const holder: object = Object(result);
  return Object.keys(holder).filter((key) => holdsFault(ownValue(holder, key), subject));
}

/** The subject is not searched: to keep an error there is not to report it. */
function holdsFault(result: unknown, subject: unknown): boolean {
  const parts = new Set([result]);
  for (const part of parts) {
    if (part === subject) continue;
    if (isFault(part)) return true;
    if (typeof part !== 'object' || part === null || ArrayBuffer.isView(part) || parts.size > MOST_PARTS) continue;
    const { builtin, privateFields } = classInfo(part);
    if (builtin === 'opaque' || builtin === 'dom') continue;
    for (const key of Reflect.ownKeys(part)) parts.add(ownValue(part, key));
    for (const [, value] of privateFields?.read(part) ?? []) parts.add(value);
    if (builtin === 'map') for (const value of Map.prototype.values.call(part)) parts.add(value);
  }
  return false;
}

function isFault(value: unknown): boolean {
  return typeof value === 'string' ? value.includes(MARK) : customFaults.has(value as object);
}

/** Whether an error is an injected one, or holds one as its cause, among its `errors` or in its message. */
export function carriesFault(error: unknown, depth = 0): boolean {
  if (isFault(error)) return true;
  if (typeof error !== 'object' || error === null || depth > 8) return false;
  const { message, cause, errors, error: suppressing, suppressed } = error as Record<string, unknown>;
  const inner = [message, cause, suppressing, suppressed, ...(Array.isArray(errors) ? errors : [])];
  return inner.some((part) => carriesFault(part, depth + 1));
}
