import Module from 'node:module';

/** Runs text as the ES module at `path`, as `require` would, and gives its exports. */
export function evaluateModule(code: string, path: string): unknown {
  const module = new Module(path) as Module & { _compile(code: string, path: string, format: string): void };
  module._compile(code, path, 'module');
  return module.exports;
}
