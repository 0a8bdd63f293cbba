import type { Call, CallName } from './call.js';

/** As a callback gets it: the error or null, then the values. */
export type Outcome = unknown[];

/** The calls that give a count of bytes together with their data, and the keys under which a promise has those. */
const COUNTS: Partial<Record<CallName, [count: string, data: string]>> = {
  read: ['bytesRead', 'buffer'],
  readv: ['bytesRead', 'buffers'],
  write: ['bytesWritten', 'buffer'],
  writev: ['bytesWritten', 'buffers'],
};

/** A promise may be rejected with a falsy value, so there it is the lack of a value that tells. */
export function failed({ form }: Call, outcome: Outcome): boolean {
  return form === 'promise' ? outcome.length === 1 : Boolean(outcome[0]);
}

export function failedWith({ name, form, args }: Call, error: unknown): Outcome {
  return form === 'callback' && name in COUNTS ? [error, 0, dataOf(name, args)] : [error];
}

/** `value` is what the synchronous form returns. */
export function succeededWith({ name, form, args }: Call, value: unknown): Outcome {
  const keys = COUNTS[name];
  if (form === 'promise') return [null, keys ? { __proto__: null, [keys[0]]: value, [keys[1]]: args[1] } : value];
  if (keys) return [null, value, args[1]];
  // Code such as `async.waterfall` counts the arguments of a callback.
  return value === undefined ? [null] : [null, value];
}

/** `read` also takes its buffer among its options, or makes one. */
function dataOf(name: CallName, [, data]: unknown[]): unknown {
  if (name !== 'read' || ArrayBuffer.isView(data)) return data;
  return (data as { buffer?: unknown } | undefined)?.buffer ?? Buffer.alloc(16_384);
}
