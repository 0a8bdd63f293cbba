import Module, { type LoadFnOutput } from 'node:module';
import { fileURLToPath } from 'node:url';
import { register } from 'tsx/esm/api';
import { resolveSync } from './around-tsx.js';
import { preparedLoad, withPreparedRead } from './before-tsx.js';
import { registerCommonJs } from './commonjs.js';
import { IN_THREAD_HOOKS } from './in-thread-hooks.js';

type LoadSync = (url: string, context: unknown, next: (url: string, context: unknown) => LoadFnOutput) => LoadFnOutput;

const inThread = Module as unknown as { registerHooks(hooks: { load: LoadSync; resolve?: typeof resolveSync }): void };

/** tsx, with hooks on either side of it that give each file its own tsconfig.json. The last to register is asked first. */
export function registerHooks(): void {
  registerCommonJs();
  if (!IN_THREAD_HOOKS) {
    Module.register('./before-tsx.js', import.meta.url);
    register();
    return Module.register('./around-tsx.js', import.meta.url);
  }
  inThread.registerHooks({ load: (url, context, next) => preparedLoad(url, next(url, context)) });
  register();
  inThread.registerHooks({
    resolve: resolveSync,
    load: (url, context, next) =>
      url.startsWith('file:') ? withPreparedRead(fileURLToPath(url), () => next(url, context)) : next(url, context),
  });
}
