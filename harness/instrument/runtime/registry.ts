import type { FileSites, SiteLocation } from '../../base/result.js';
import { relativePath } from '../selection/patterns.js';
import type { FileTable, Place } from './table.js';

/** A place in a file that has loaded. */
export interface Spot {
  readonly place: Place;
  readonly table: FileTable;
  /** What it turned out to be in this check. A call can be both; then it is a site. */
  met: 'site' | 'no site' | undefined;
}

/** The instrumented files of this process. */
export class Registry {
  readonly #tables = new Map<string, Spot[]>();
  readonly #spots = new Map<string, Spot>();
  readonly files: FileTable[] = [];

  add(table: FileTable): void {
    if (this.#tables.has(table.id)) return;
    const spots = table.places.map((place): Spot => ({ place, table, met: undefined }));
    for (const [index, spot] of spots.entries()) this.#spots.set(`${table.id}:${index}`, spot);
    this.#tables.set(table.id, spots);
    this.files.push(table);
  }

  /** In an import cycle, a function can run before its file has registered. */
  find(id: string): Spot | undefined {
    return this.#spots.get(id);
  }

  notes(): string[] {
    return this.files.flatMap(({ path, notes }) => notes.map((note) => `${relativePath('.', path)} ${note}`)).sort();
  }

  /** Ends a check: what it met is forgotten, so that no result depends on the checks before it. */
  coverage(failedSites: ReadonlySet<string>): FileSites[] {
    const files = new Map<string, FileSites>();
    for (const table of this.files) {
      const entries = table.sources.map(({ path, exemptions }) => {
        const file = relativePath('.', path);
        const entry = files.get(file) ?? { file, failed: [], unreached: [], exemptions };
        entry.exemptions = Math.max(entry.exemptions, exemptions);
        files.set(file, entry);
        return entry;
      });
      for (const spot of this.#tables.get(table.id)!) {
        const { source, line, column, code, site, candidate } = spot.place;
        if (spot.met === 'site' && failedSites.has(site!)) entries[source]!.failed.push({ line, column, code });
        else if (spot.met === 'site' || (candidate && !spot.met))
          entries[source]!.unreached.push({ line, column, code });
        spot.met = undefined;
      }
    }
    return [...files.values()]
      .filter(({ failed, unreached, exemptions }) => failed.length + unreached.length + exemptions > 0)
      .map((entry) => ({ ...entry, failed: entry.failed.sort(inOrder), unreached: entry.unreached.sort(inOrder) }))
      .sort((a, b) => (a.file < b.file ? -1 : 1));
  }
}

function inOrder(a: SiteLocation, b: SiteLocation): number {
  return a.line - b.line || a.column - b.column;
}
