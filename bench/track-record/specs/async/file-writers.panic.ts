import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as atomically from 'atomically';
import * as fc from 'fast-check';
import { target } from 'panic-check';
import { Writer } from 'steno';
import writeFileAtomic from 'write-file-atomic';

type Write = (text: string) => Promise<unknown>;

const TEXTS = ['old', 'new', 'a longer text'];

function writerTarget(name: string, writerFor: (path: string) => Write) {
  const read = ({ path }: { path: string }): string => readFileSync(path, 'utf8');
  return target(name, (faults) => {
    const path = join(faults.directory(), 'data');
    writeFileSync(path, 'old');
    return { path, write: writerFor(path) };
  })
    .operation('write', [fc.constantFrom(...TEXTS)], (file, text) => file.write(text))
    .observe(read)
    .invariant('the file is whole', (file) => TEXTS.includes(read(file)))
    .guarantee('basic')
    .overlap(2)
    .defaults({ runs: 2, steps: 2 });
}

export const atomic = writerTarget('atomically', (path) => (text) => atomically.writeFile(path, text));

export const steno = writerTarget('steno', (path) => {
  const writer = new Writer(path);
  return (text) => writer.write(text);
});

export const fileAtomic = writerTarget('write-file-atomic', (path) => (text) => writeFileAtomic(path, text));
