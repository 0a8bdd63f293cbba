import { hookCommonJs } from './hooks/commonjs.js';
import { Instrumenter } from './hooks/instrumenter.js';
import { hookModules } from './hooks/modules.js';
import { installRuntime } from './runtime/install-runtime.js';
import type { InstrumentRequest } from './selection/flags.js';

const installed = new Set<string>();

/** Instruments the matching files that load from now on. Call it before a TypeScript loader is registered. */
export function installInstrumentation(
  request: InstrumentRequest,
  { manyProcesses = false, root = process.cwd() } = {},
): void {
  const settings = { ...request, root };
  // A runner that reuses a process runs its set-up files again.
  if (installed.has(JSON.stringify(settings))) return;
  installed.add(JSON.stringify(settings));
  const instrumenter = new Instrumenter(settings);
  installRuntime(settings, manyProcesses);
  process.setSourceMapsEnabled(true);
  hookCommonJs(instrumenter);
  hookModules(instrumenter, settings);
}
