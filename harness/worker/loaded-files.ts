import { createRequire } from 'node:module';
import { isAbsolute, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The source files that this process has loaded, but for those of installed packages. Only V8 can list ES modules. */
export function loadedFiles(): string[] {
  const places = Object.keys(createRequire(import.meta.url).cache);
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  session.connect();
  session.on('Debugger.scriptParsed', ({ params: { url } }) => {
    places.push(url.startsWith('file:') ? fileURLToPath(url) : url);
  });
  session.post('Debugger.enable');
  session.disconnect();
  return [...new Set(places)].filter((place) => isAbsolute(place) && !place.split(sep).includes('node_modules'));
}
