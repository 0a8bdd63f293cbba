import { dirname, join } from 'node:path';

/** The files that this compiled one imports by relative paths. */
export function importsOf(file, text, extension = '.js') {
  return [...text.matchAll(/\b(?:from |import ?\(?)['"](\.[\w./-]+)\.js['"]/g)].map(([, path]) =>
    join(dirname(file), path + extension),
  );
}

/** These files, and all that they import in turn. */
export function reachable(entries, read, extension) {
  const files = new Set(entries);
  for (const file of files) for (const imported of importsOf(file, read(file), extension)) files.add(imported);
  return [...files];
}
