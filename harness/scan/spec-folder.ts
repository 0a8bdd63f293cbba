import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { quote } from '../draft/code.js';
import type { Draft } from '../draft/draft.js';
import { specText } from '../draft/spec-text.js';
import type { Module } from './module.js';

const GUARD = fileURLToPath(new URL('../guard/in-worker.js', import.meta.url));

/** How a module in `folder` imports the file at `path`. */
export function relativeSpecifier(folder: string, path: string): string {
  const way = relative(folder, path);
  if (isAbsolute(way)) return pathToFileURL(path).href;
  const text = way.replaceAll(sep, '/').replace(/[%#?]/g, encodeURIComponent);
  return text.startsWith('../') ? text : `./${text}`;
}

/** A temporary directory for specs, from which they can import what they would in the user's project. */
export class SpecFolder {
  readonly path = realpathSync(mkdtempSync(join(tmpdir(), 'panic-check-scan-')));
  #written = 0;
  readonly remove = (): void => {
    process.off('exit', this.remove);
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
  };

  constructor() {
    process.on('exit', this.remove);
    for (const name of ['panic-check', 'fast-check'])
      this.#link(name, dirname(createRequire(import.meta.url).resolve(`${name}/package.json`)));
  }

  /** Writes the spec of a draft, with the guard as its first import, and gives its path. */
  write(module: Module, draft: Draft): string {
    if (module.package) this.#link(module.package.name, module.package.folder);
    const specifier = module.package ? module.specifier : relativeSpecifier(this.path, module.path);
    const file = join(this.path, `${++this.#written}.panic.mjs`);
    const guard = `import ${quote(relativeSpecifier(this.path, GUARD))};\n`;
    writeFileSync(file, guard + specText([draft], { specifier, isTypeScript: false, isCommonJs: false }));
    return file;
  }

  #link(name: string, folder: string): void {
    const link = join(this.path, 'node_modules', name);
    if (existsSync(link)) return;
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(folder, link, 'junction');
  }
}
