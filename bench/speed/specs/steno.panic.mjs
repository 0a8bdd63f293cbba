import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { target } from 'panic-check';
import { Writer } from 'steno';

export default target('steno', (faults) => {
  const path = join(faults.directory(), 'data');
  writeFileSync(path, 'old');
  return new Writer(path);
}).operation('write', [fc.string()], (writer, text) => writer.write(text));
