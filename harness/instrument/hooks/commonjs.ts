import fs from 'node:fs';
import Module from 'node:module';
import { IN_THREAD_HOOKS } from '../../loader/in-thread-hooks.js';
import { exempting } from '../runtime/points.js';
import { installProbes } from '../runtime/probes.js';
import type { Instrumenter } from './instrumenter.js';

interface Loading {
  load: (this: unknown, path: string) => void;
  _compile: (this: unknown, source: string, path: string, ...rest: unknown[]) => unknown;
}

export function hookCommonJs(instrumenter: Instrumenter): void {
  const prototype = Module.prototype as unknown as Loading;
  const { load, _compile: compile } = prototype;
  let stopIntercepting: (() => void) | undefined;

  prototype.load = function (path) {
    const stop = instrumenter.selects(path) ? interceptRead(path, instrumenter) : undefined;
    stopIntercepting = stop;
    try {
      // A module that an operation requires loads only once, so no replay would pass its points again.
      exempting(() => load.call(this, path));
    } finally {
      stop?.();
    }
  };
  prototype._compile = function (source, path, ...rest) {
    if (!instrumenter.selects(path)) return compile.call(this, source, path, ...rest);
    // The module is about to run, and may keep whatever it finds in `fs`.
    stopIntercepting?.();
    if (rest[0] === 'module' && !IN_THREAD_HOOKS && /\bfrom\s*['"]/.test(source)) noteUnseenImports(path);
    return compile.call(this, instrumenter.instrument(source, path), path, ...rest);
  };
}

/** tsx reads a file by itself and asks no other hook, so its read is the only way to come before it. */
function interceptRead(path: string, instrumenter: Instrumenter): () => void {
  const read = fs.readFileSync;
  const stop = (): void => {
    if (fs.readFileSync === intercepting) fs.readFileSync = read;
  };
  const intercepting = ((...args: Parameters<typeof read>) => {
    const content = read(...args);
    if (args[0] !== path || typeof content !== 'string') return content;
    stop();
    return instrumenter.instrument(content, path);
  }) as typeof read;
  fs.readFileSync = intercepting;
  return stop;
}

function noteUnseenImports(path: string): void {
  const note =
    `is an ES module that was loaded by require(), so Node ${process.versions.node} did not let its imports be instrumented. ` +
    'Load it with import, or use the latest Node.';
  installProbes().register({ path, id: path, everyCall: false, sources: [], places: [], notes: [note] });
}
