// Turns what node:fs gives into plain data, less what differs between any two directories.
import fs from 'node:fs';

// The calls set times in the first seconds of 1970. Any other comes from a clock.
const setTime = (milliseconds) => (milliseconds < 10_000 ? Number(milliseconds) : 'now');

/** Reads a Dir to its end, which closes it. */
export async function describe(value) {
  if (typeof value === 'function') return String(value);
  if (typeof value !== 'object' || value === null)
    return typeof value === 'string' ? value : `${typeof value} ${value}`;
  const kind = value.constructor?.name;
  if (ArrayBuffer.isView(value)) {
    const bytes = Buffer.from(value.buffer, value.byteOffset, value.byteLength);
    return `${kind} ${bytes.toString('latin1').replace(/\0{100,}/, '…')}`;
  }
  if (Array.isArray(value)) return Promise.all(value.map(describe));
  if (value instanceof URL) return value.href;
  if (value instanceof Date) return value.toISOString();
  if (value instanceof AbortSignal) return `signal, aborted: ${value.aborted}`;
  if (kind === 'FileHandle') return kind;
  if ('bavail' in value) return kind;
  if ('mtimeMs' in value)
    return `${kind} ${value.mode} ${value.nlink} ${value.isFile() && value.size} ${setTime(value.mtimeMs)}`;
  if (value instanceof fs.Dir) {
    const names = [];
    for await (const entry of value) names.push(entry.name);
    return names.sort();
  }
  const keys = [...Object.keys(value), ...(value instanceof Error ? ['name', 'message'] : [])].sort();
  return { kind, ...Object.fromEntries(await Promise.all(keys.map(async (key) => [key, await describe(value[key])]))) };
}

export async function describeTree(path) {
  const stats = fs.lstatSync(path);
  const entry = [await describe(stats)];
  if (stats.isSymbolicLink()) entry.push(fs.readlinkSync(path));
  else if (stats.isFile()) entry.push(fs.readFileSync(path, 'latin1'));
  else for (const name of fs.readdirSync(path)) entry.push(name, await describeTree(`${path}/${name}`));
  return entry;
}
