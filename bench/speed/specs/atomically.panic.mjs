import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeFile } from 'atomically';
import * as fc from 'fast-check';
import { target } from 'panic-check';

export default target('atomically', (faults) => {
  const path = join(faults.directory(), 'data');
  writeFileSync(path, 'old');
  return path;
}).operation('write', [fc.string()], (path, text) => writeFile(path, text));
