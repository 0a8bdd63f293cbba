import Module from 'node:module';
import type { LoadFnOutput } from 'node:module';
import { fileURLToPath } from 'node:url';
import { IN_THREAD_HOOKS } from '../../loader/in-thread-hooks.js';
import type { InstrumentSettings } from '../selection/flags.js';
import type { Instrumenter } from './instrumenter.js';

type LoadSync = (url: string, context: unknown, next: (url: string, context: unknown) => LoadFnOutput) => LoadFnOutput;

export function hookModules(instrumenter: Instrumenter, settings: InstrumentSettings): void {
  if (!IN_THREAD_HOOKS) {
    return Module.register('./loader-thread.js', import.meta.url, { data: settings });
  }
  (Module as unknown as { registerHooks(hooks: { load: LoadSync }): void }).registerHooks({
    load: (url, context, next) => instrumentLoaded(instrumenter, url, next(url, context)),
  });
}

export function instrumentLoaded(instrumenter: Instrumenter, url: string, loaded: LoadFnOutput): LoadFnOutput {
  const { source } = loaded;
  if (source == null || !url.startsWith('file:')) return loaded;
  const path = fileURLToPath(url);
  if (!instrumenter.selects(path)) return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source as Uint8Array);
  return { ...loaded, source: instrumenter.instrument(text, path) };
}
