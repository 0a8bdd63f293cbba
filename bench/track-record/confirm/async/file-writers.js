import assert from 'node:assert/strict';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { confirmed } from '../../fuse.js';

// A short write, as on a disk that fills up. Set before the packages load, since one keeps the function.
const { write } = fs;
fs.write = (descriptor, data, ...rest) => write(descriptor, Buffer.from(data).subarray(0, 1), rest.at(-1));
fs.write[promisify.custom] = (...args) =>
  new Promise((resolve, reject) => {
    fs.write(...args, (error, bytesWritten, buffer) => (error ? reject(error) : resolve({ bytesWritten, buffer })));
  });

const writers = {
  atomically: (await import('atomically')).writeFile,
  'write-file-atomic': (await import('write-file-atomic')).default,
};

const directory = fs.mkdtempSync(join(tmpdir(), 'short-write-'));
for (const [target, writeFile] of Object.entries(writers)) {
  const path = join(directory, target);
  fs.writeFileSync(path, 'old');
  await writeFile(path, 'new');
  assert.equal(fs.readFileSync(path, 'utf8'), 'n');
  confirmed(
    target,
    'fs.write',
    '`fs.write` stores 1 byte of `new`, and says so; the call resolves, and the file holds `n`.',
  );
}
fs.rmSync(directory, { recursive: true });
