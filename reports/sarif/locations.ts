import type { SourceLocation } from '../../harness/base/result.js';
import { pathFromRoot } from '../describe/repository.js';

// Longer lines are minified code, which would swell the log towards the size that an upload may have.
const WIDEST_SNIPPET_LINE = 500;

/** A place, relative to the root of the repository. */
export function physicalLocation(directory: string, location: SourceLocation): object {
  // The round trip replaces lone surrogates, on which `encodeURIComponent` throws.
  const path = Buffer.from(pathFromRoot(directory, location.file)).toString();
  const uri = path.split('/').map(encodeURIComponent).join('/');
  return { artifactLocation: { uri, uriBaseId: '%SRCROOT%' }, ...regions(location) };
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
