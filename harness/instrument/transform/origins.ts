import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { AnyMap, originalPositionFor, type TraceMap } from '@jridgewell/trace-mapping';
import type { FileTable, Origin } from '../runtime/table.js';
import { Exemptions } from './exemptions.js';
import { Lines } from './parse.js';

const MAP_COMMENT = /^\/\/[#@] sourceMappingURL=(\S+)\s*$/gm;

/**
 * The map that a compiler left with a file. One whose sources are not on the disk is no use:
 * a report could neither show their lines nor lead to them.
 */
export function readInputMap(source: string, path: string): TraceMap | undefined {
  const reference = [...source.matchAll(MAP_COMMENT)].at(-1)?.[1];
  if (reference === undefined) return undefined;
  try {
    const inline = /^data:[^,]*;base64,(.*)/.exec(reference)?.[1];
    const url = new URL(inline === undefined ? reference : '', pathToFileURL(path));
    const json = inline === undefined ? readFileSync(url, 'utf8') : Buffer.from(inline, 'base64').toString();
    const map = new AnyMap(json, url.href);
    return map.resolvedSources.some(isOnDisk) ? map : undefined;
  } catch {
    // Many packages name a map that they do not ship.
    return undefined;
  }
}

function isOnDisk(url: string): boolean {
  return url.startsWith('file:') && existsSync(new URL(url));
}

/** Traces offsets in a loaded file to the files that people wrote. */
export class Origins {
  readonly #sources: { path: string; exemptions: Exemptions }[] = [];
  readonly #indices = new Map<string, number>();
  readonly #lines: Lines;
  readonly #map: TraceMap | undefined;

  constructor(source: string, path: string, map: TraceMap | undefined) {
    this.#lines = new Lines(source);
    this.#map = map;
    // Under a map, the comments that count are those of the originals.
    this.#sources.push({ path, exemptions: new Exemptions(map ? '' : source, path) });
    for (const url of map?.resolvedSources.filter(isOnDisk) ?? []) {
      const original = fileURLToPath(url);
      const exemptions = new Exemptions(
        /\.[cm]?[jt]sx?$/.test(original) ? readFileSync(original, 'utf8') : '',
        original,
      );
      this.#indices.set(url, this.#sources.push({ path: original, exemptions }) - 1);
    }
  }

  at(offset: number): Origin {
    const { line, column } = this.#lines.at(offset);
    const traced = this.#map && originalPositionFor(this.#map, { line, column: column - 1 });
    const source = traced?.source ? this.#indices.get(traced.source) : undefined;
    return source === undefined
      ? { source: 0, line, column }
      : { source, line: traced!.line!, column: traced!.column! + 1 };
  }

  isExempt(origin: Origin): boolean {
    return this.#sources[origin.source]!.exemptions.cover(origin);
  }

  describe(): Pick<FileTable, 'sources' | 'notes'> {
    return {
      sources: this.#sources.map(({ path, exemptions }) => ({ path, exemptions: exemptions.count })),
      notes: this.#sources.flatMap(({ path, exemptions }) =>
        exemptions.strayLines.map(
          (line) =>
            `has a nothrow comment that exempts nothing (${basename(path)}:${line}). Put it just before a statement or function.`,
        ),
      ),
    };
  }
}
