import { createRequire } from 'node:module';
import { withMetadata } from './decorator-metadata.js';
import { type CompilerOptions, optionsFor, optionsOfTsx } from './tsconfig.js';

const SOURCE = /\.([cm]?ts|[jt]sx)$/;

/** What a tsconfig.json decides about the code that esbuild makes of this source. */
function effectOf(options: CompilerOptions, source: string, path: string): string {
  const { target = 'esnext', useDefineForClassFields = !/^es(\d|201\d|202[01])$/i.test(target) } = options;
  return JSON.stringify([
    Boolean(options.verbatimModuleSyntax || options.preserveValueImports),
    /\bclass\b/.test(source) && [
      useDefineForClassFields,
      source.includes('@') && options.experimentalDecorators === true,
    ],
    path.endsWith('x') && [options.jsx, options.jsxFactory, options.jsxFragmentFactory, options.jsxImportSource],
  ]);
}

export function mayNeedPreparing(path: string): boolean {
  return SOURCE.test(path);
}

/** Does for a file what its own tsconfig.json asks and tsx would not do. Most files need nothing. */
export function prepareSource(source: string, path: string): string {
  const options = optionsFor(path);
  if (options === undefined) return source;
  const wantsMetadata = options.experimentalDecorators && options.emitDecoratorMetadata && source.includes('@');
  const full = wantsMetadata ? withMetadata(source, path, options) : source;
  if (effectOf(options, source, path) === effectOf(optionsOfTsx(path), source, path)) return full;
  const { transformSync } = createRequire(import.meta.url)('esbuild') as typeof import('esbuild');
  return transformSync(full, {
    loader: path.endsWith('jsx') ? 'jsx' : path.endsWith('x') ? 'tsx' : 'ts',
    target: `node${process.versions.node}`,
    tsconfigRaw: JSON.stringify({ compilerOptions: options }),
    keepNames: true,
    sourcemap: 'inline',
    sourcefile: path,
  }).code;
}
