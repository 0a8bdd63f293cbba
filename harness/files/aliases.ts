import { basename } from 'node:path';
import { entryAt } from './paths.js';

const RANDOM_CHARACTERS = 6;

/** Fixed names for the paths that differ from one subject to the next. */
export class Aliases {
  readonly #replacements: [actual: string, alias: string][] = [];
  /** The temporary name that last had each number. */
  readonly #numbered: string[] = [];
  #roots = 0;

  addRoot(path: string): void {
    const label = ++this.#roots === 1 ? 'directory' : `directory ${this.#roots}`;
    this.#replacements.push([path, `<${label}>`], [basename(path), `<name of ${label}>`]);
  }

  /** For a name from `mkdtemp`. Numbers are used again, so that a call that was undone leaves no trace in later names. */
  addTemporary(path: string): void {
    const free = this.#numbered.findIndex((earlier) => entryAt(earlier) === undefined);
    const index = free < 0 ? this.#numbered.length : free;
    this.#numbered[index] = path;
    const name = basename(path);
    const alias = name.slice(0, -RANDOM_CHARACTERS) + String(index + 1).padStart(RANDOM_CHARACTERS, 'X');
    this.#replacements.push([name, alias]);
  }

  /** For a copy of another disk, whose temporary names are to read as they did there. */
  inherit(original: Aliases, move: (path: string) => string): void {
    this.#replacements.push(...original.#replacements);
    this.#numbered.push(...original.#numbered.map(move));
  }

  apply(text: string): string {
    let result = text;
    for (const [actual, alias] of this.#replacements) result = result.replaceAll(actual, () => alias);
    return result;
  }
}
