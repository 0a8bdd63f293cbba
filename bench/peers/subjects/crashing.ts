// These call `fs` through its default export, so that a hand-written test can patch it.
import fs from 'node:fs';
import { join } from 'node:path';
import { subject } from '../subject.js';

function write(path: string, text: string, syncs = true): void {
  const file = fs.openSync(path, 'w');
  try {
    fs.writeSync(file, text);
    if (syncs) fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
}

function replace(path: string, text: string, syncs = true): void {
  write(`${path}.tmp`, text, syncs);
  fs.renameSync(`${path}.tmp`, path);
}

const store = (name: string, save: (a: string, b: string, text: string) => void) =>
  subject({
    name,
    kind: 'crashing',
    create(world) {
      const directory = world.directory();
      for (const file of ['a', 'b']) fs.writeFileSync(join(directory, file), '[0]');
      return directory;
    },
    operations: { save: (directory, key) => save(join(directory, 'a'), join(directory, 'b'), `[${key}]`) },
    read: (directory) => ['a', 'b'].map((file): unknown => JSON.parse(fs.readFileSync(join(directory, file), 'utf8'))),
    restart: (directory) => directory,
  });

export const CRASHING = [
  store('a write in place', (a, _b, text) => write(a, text)),
  store('two files, one after the other', (a, b, text) => [a, b].forEach((path) => replace(path, text))),
  store('a rename with no sync before it', (a, _b, text) => replace(a, text, false)),
];
