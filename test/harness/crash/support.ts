import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { target } from 'panic-check';
import '../files/in-memory.js';
import { quickly, small } from '../support.js';

export const pathIn = (directory) => join(directory, 'data.json');
export const read = (path) => JSON.parse(fs.readFileSync(path, 'utf8'));

export function sync(path, how = fs.fsyncSync) {
  const descriptor = fs.openSync(path, 'r');
  how(descriptor);
  fs.closeSync(descriptor);
}

export function replace(path, text, options) {
  fs.writeFileSync(`${path}.tmp`, text, options);
  fs.renameSync(`${path}.tmp`, path);
}

export const flushed = (path, text) => replace(path, text, { flush: true });

export function lasting(path, text) {
  flushed(path, text);
  sync(dirname(path));
}

/** One JSON file, which `write` saves. */
export const saving = (write) =>
  target('file', (faults) => {
    const path = pathIn(faults.directory());
    fs.writeFileSync(path, '{"value":"first"}');
    return path;
  }).operation('save', [small], (path, value) => write(path, JSON.stringify({ value })));

export const file = (write, options) => saving(write).observe(read).restart(pathIn, options);

export const crashed = (subject, options) =>
  quickly(subject, { runs: 3, steps: 3, schedules: ['kill', 'power-cut'], ...options });

/** Each violation as its site and the fix that it offers. */
export async function damageOf(subject, options) {
  const { error, violations } = await crashed(subject, options);
  return error ? [error.code] : [...new Set(violations.map(({ site, crash }) => `${site} ${crash?.cure}`))];
}
