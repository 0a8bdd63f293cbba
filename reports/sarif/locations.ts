import { posix } from 'node:path';
import type { Result, SourceLocation, Violation } from '../../harness/base/result.js';

const OUTSIDE_REPOSITORY = /(^|\/)node_modules\/|^\.\.\/|^\/|^[a-z]+:/i;
// Longer lines are minified code, which would swell the log towards the size that an upload may have.
const WIDEST_SNIPPET_LINE = 500;

/** Makes the places of a report relative to the root of the repository. */
export class Locator {
  readonly #directory: string;

  constructor(directory: string) {
    this.#directory = directory.replaceAll('\\', '/');
  }

  /** Code scanning can show only files in the repository: the nearest frame there, else a write, else the spec. */
  primary(result: Result, { stack, writes = [] }: Violation): object {
    const places = [...stack, ...writes.map((write) => write.location)];
    const place = places.find(({ file }) => !OUTSIDE_REPOSITORY.test(this.#path(file)));
    return place ? this.physical(place) : this.spec(result);
  }

  /** A result made by `check` names no file, but code scanning refuses an alert without one. */
  spec({ file = 'package.json' }: Result): object {
    return this.physical({ file, line: 1, column: 1 });
  }

  physical(location: SourceLocation): object {
    // The round trip replaces lone surrogates, on which `encodeURIComponent` throws.
    const uri = Buffer.from(this.#path(location.file)).toString().split('/').map(encodeURIComponent).join('/');
    return { artifactLocation: { uri, uriBaseId: '%SRCROOT%' }, ...regions(location) };
  }

  #path(file: string): string {
    return /^\/|^[a-z]+:/i.test(file) ? file : posix.join(this.#directory, file);
  }
}

/** Only the start of a call or write is known, so its region runs to the end of the line. */
function regions({ line, column, source }: SourceLocation): object {
  const start = { startLine: line, startColumn: column, endLine: line };
  const rest = source?.lines[line - source.firstLine]?.slice(column - 1).trimEnd();
  if (!source || !rest || source.lines.some((text) => text.length > WIDEST_SNIPPET_LINE)) {
    return { region: { ...start, endColumn: column + 1 } };
  }
  const { firstLine, lines } = source;
  return {
    region: { ...start, endColumn: column + rest.length, snippet: { text: rest } },
    contextRegion: { startLine: firstLine, endLine: firstLine + lines.length - 1, snippet: { text: lines.join('\n') } },
  };
}
