import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import { encodedMap, type TraceMap } from '@jridgewell/trace-mapping';
import MagicString, { SourceMap } from 'magic-string';
import type { Program } from 'oxc-parser';
import { PROBES } from '../../source/probes-name.js';
import type { FileTable } from '../runtime/table.js';
import type { InstrumentRequest } from '../selection/flags.js';
import { copyBodies } from './fast-path.js';
import { Origins, readInputMap } from './origins.js';
import { afterDirectives, parse } from './parse.js';
import { Rewrite } from './rewrite.js';
import { TOP } from './scope.js';
import { walk } from './walk.js';

export interface Instrumented {
  code: string;
  /** From `code` to the text that was given. */
  map: SourceMap;
  /** From that text to the originals, if it was compiled. */
  inputMap: TraceMap | undefined;
}

/** A file that cannot be instrumented keeps its code, and tells the runtime why. */
export function instrumentSource(
  source: string,
  path: string,
  sites: InstrumentRequest['sites'],
  inputMap = readInputMap(source, path),
): Instrumented {
  const id = createHash('sha256').update(path).update(source).digest('base64url').slice(0, 8);
  const table: FileTable = { path, id, everyCall: sites === 'all', sources: [], places: [], notes: [] };
  let text: MagicString;
  try {
    text = addProbes(source, table, inputMap);
  } catch (error) {
    const notes = [`could not be instrumented, so nothing in it was failed: ${(error as Error).message}`];
    text = new MagicString(source).append(`\n${registration({ ...table, notes })}`);
  }
  const map = text.generateDecodedMap({ source: pathToFileURL(path).href, hires: 'boundary' });
  // What was copied from the second half of the text stands in the first.
  const lineCount = source.split('\n').length;
  for (const segment of map.mappings.flat()) if (segment.length > 1) segment[2]! %= lineCount;
  return { code: text.toString(), map: new SourceMap(map), inputMap };
}

export function withInlineMap({ code, map, inputMap }: Instrumented): string {
  const input = inputMap && { ...encodedMap(inputMap), sources: inputMap.resolvedSources, sourceRoot: undefined };
  const whole = input ? remapping([map, input] as SourceMapInput[], () => null, true) : map;
  const json = Buffer.from(whole.toString()).toString('base64');
  // In two parts, or tools would take this line for the map of this file.
  return `${code}\n//# source${'MappingURL'}=data:application/json;base64,${json}\n`;
}

function addProbes(source: string, table: FileTable, inputMap: TraceMap | undefined): MagicString {
  const { program, comments } = parse(source, table.path);
  const origins = new Origins(source, table.path, inputMap);
  const rewrite = new Rewrite(source, table.id, basename(table.path), origins);
  walk(rewrite, program, program, TOP);
  copyBodies(rewrite, comments);
  if (!table.everyCall) rewrite.candidates.prune();
  const header = registration({ ...table, ...origins.describe(), places: rewrite.places });
  return rewrite.text.appendLeft(firstOffset(program, source), header);
}

function registration(table: FileTable): string {
  return `;${PROBES}.register(${JSON.stringify(table)});`;
}

function firstOffset({ body, hashbang }: Program, source: string): number {
  return afterDirectives(body) ?? (hashbang ? source.indexOf('\n') + 1 : 0);
}
