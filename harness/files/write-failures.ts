import type { Call } from './call.js';
import { failure, type FileFailure, type PartialWork, partway, shortWrite } from './file-failure.js';
import { bytesOf } from './paths.js';

type Chunks = Iterable<unknown> | AsyncIterable<unknown>;

/** `write` and `writev`, the only calls that may return a short count. */
export function writeFailures(call: Call): FileFailure[] {
  const { bytes, position } = call.name === 'writev' ? parseWritev(call.args) : parseWrite(call.args);
  if (bytes === undefined || bytes.length === 0) return [];
  const whole = [failure('ENOSPC', 'write'), failure('EIO', 'write')];
  if (bytes.length === 1) return whole;
  const [file, data] = call.args;
  const half = firstHalf(bytes);
  const work: PartialWork = {
    args: call.name === 'writev' ? [file, [half], position] : [file, half, 0, half.length, position],
    // Node hands the data back, and its streams slice that to write the rest.
    after(values) {
      if (call.form === 'callback') values[1] = data;
      if (call.form === 'promise')
        Reflect.set(values[0] as object, call.name === 'writev' ? 'buffers' : 'buffer', data);
    },
  };
  return [...whole, partway('ENOSPC', 'write', work), shortWrite(work)];
}

/** The write of `writeFile` and `appendFile`. By then the file has been created, or emptied. */
export function writeFileFailures(call: Call): FileFailure[] {
  const [file, data, options] = call.args;
  const encoding = typeof options === 'string' ? options : (options as { encoding?: unknown } | undefined)?.encoding;
  const bytes = encode(data, encoding);
  const writing = (part: (bytes: Buffer) => Buffer): PartialWork => ({
    args: [file, writesChunks(call) ? firstChunk(data as Chunks, encoding, part) : part(bytes!), options],
  });
  const size = writesChunks(call) ? Number.POSITIVE_INFINITY : (bytes?.length ?? 0);
  if (size === 0) return [];
  const nothing = writing((all) => all.subarray(0, 0));
  const whole = [failure('ENOSPC', 'write', nothing), failure('EIO', 'write', nothing)];
  return size === 1 ? whole : [...whole, partway('ENOSPC', 'write', writing(firstHalf))];
}

/** Whether the data is a stream or another iterable, which the subject feeds while the call runs. */
export function writesChunks({ name, form, args: [, data] }: Call): boolean {
  if (form !== 'promise' || (name !== 'writeFile' && name !== 'appendFile')) return false;
  if (typeof data !== 'object' || data === null || ArrayBuffer.isView(data)) return false;
  return Symbol.iterator in data || Symbol.asyncIterator in data;
}

/** Leaving the loop closes the source, as Node's own loop does when a write fails. */
async function* firstChunk(chunks: Chunks, encoding: unknown, part: (bytes: Buffer) => Buffer): AsyncGenerator {
  for await (const chunk of chunks) {
    const bytes = encode(chunk, encoding);
    yield bytes ? part(bytes) : chunk;
    return;
  }
}

function firstHalf(bytes: Buffer): Buffer {
  return bytes.subarray(0, Math.floor(bytes.length / 2));
}

/** Nothing for data that Node refuses. */
function encode(data: unknown, encoding: unknown): Buffer | undefined {
  if (ArrayBuffer.isView(data)) return bytesOf(data);
  if (typeof data !== 'string') return undefined;
  return Buffer.from(data, typeof encoding === 'string' && Buffer.isEncoding(encoding) ? encoding : 'utf8');
}

interface Write {
  bytes: Buffer | undefined;
  position: unknown;
}

function parseWrite([, data, ...rest]: unknown[]): Write {
  if (!ArrayBuffer.isView(data)) return { bytes: encode(data, rest[1]), position: rest[0] ?? null };
  const named = typeof rest[0] === 'object' ? ((rest[0] ?? {}) as Record<string, unknown>) : undefined;
  const [offset, length, position = null] = named ? [named.offset, named.length, named.position] : rest;
  const start = typeof offset === 'number' ? offset : 0;
  const end = typeof length === 'number' ? start + length : data.byteLength;
  const fits = start >= 0 && end >= start && end <= data.byteLength;
  return { bytes: fits ? bytesOf(data).subarray(start, end) : undefined, position };
}

function parseWritev([, views, position = null]: unknown[]): Write {
  const valid = Array.isArray(views) && views.every((view) => ArrayBuffer.isView(view));
  return { bytes: valid ? Buffer.concat(views.map(bytesOf)) : undefined, position };
}
