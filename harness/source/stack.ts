import { existsSync } from 'node:fs';
import { isAbsolute, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SourceLocation } from '../base/result.js';
import { PROBES } from './probes-name.js';
import { sourceLocation } from './source-location.js';
import { stackSettings } from './stack-settings.js';

const HARNESS = join(fileURLToPath(import.meta.url), '..', '..') + sep;
const READY_MADE = join(HARNESS, '..', 'targets', 'ready-made') + sep;
// From this method of `Subject` the harness calls the user's code, so what lies beyond it is not the user's.
const ENTRANCE = '#enter';
const CLOCK = join('node_modules', '@sinonjs', 'fake-timers');
const FRAME = /^\s*at (?:async )?(?:(.+?) \((.+):(\d+):(\d+)\)|(.+):(\d+):(\d+))$/;
const FRAMES_TAKEN = 40;
const FRAMES_KEPT = 10;

/** As text, since only that passes through source maps. A frame whose source was not published stays unmapped. */
export function currentStack(): string {
  const { stackTraceLimit, prepareStackTrace } = stackSettings;
  stackSettings.stackTraceLimit = FRAMES_TAKEN;
  const mapped = String(new Error().stack).split('\n');
  stackSettings.prepareStackTrace = (_error: Error, frames: object[]): string =>
    ['Error', ...frames.map(String)].join('\n    at ');
  const plain = String(new Error().stack).split('\n');
  Object.assign(stackSettings, { stackTraceLimit, prepareStackTrace });
  const isThere = (text: string): boolean => existsSync(parseFrame(text)?.path ?? '.');
  return mapped
    .map((text, index) => (plain.length !== mapped.length || isThere(text) ? text : plain[index]))
    .join('\n');
}

function pathOf(place: string): string | undefined {
  if (place.startsWith('file:')) return URL.canParse(place) ? fileURLToPath(place) : undefined;
  return isAbsolute(place) ? place : undefined;
}

function parseFrame(
  text: string,
): { path: string; line: number; column: number; name: string | undefined } | undefined {
  const [, name, ...parts] = FRAME.exec(text) ?? [];
  const [place, line, column] = parts.filter((part) => part !== undefined);
  const path = place && pathOf(place);
  if (!path) return undefined;
  return { path, line: Number(line), column: Number(column), name: name && nameAsWritten(name) };
}

/** V8 names a function by the code to the left of its assignment, and instrumenting puts a probe there. */
function nameAsWritten(text: string): string | undefined {
  const [, name = text, calledAs] = /^(.*) \[as (.*)\]$/.exec(text) ?? [];
  if (name.includes('<anonymous>')) return undefined;
  const parts = name.split('.');
  const probe = parts.lastIndexOf(PROBES);
  if (probe < 0) return name;
  const own = calledAs ?? parts.slice(probe + 2).at(-1);
  return own && parts[0] !== PROBES ? `${parts[0]}.${own}` : own;
}

export function isHarnessFrame(text: string): boolean {
  return parseFrame(text)?.path.startsWith(HARNESS) === true;
}

/** The user's frames of a stack, innermost first. */
export function framesOf(stack: string): SourceLocation[] {
  const frames: SourceLocation[] = [];
  for (const { path, line, column, name } of stack.split('\n').flatMap((text) => parseFrame(text) ?? [])) {
    if (frames.length === FRAMES_KEPT || (path.startsWith(HARNESS) && name?.endsWith(ENTRANCE))) break;
    if (!path.startsWith(HARNESS) && !path.startsWith(READY_MADE) && !path.includes(CLOCK))
      frames.push(sourceLocation(path, line, column, name));
  }
  return frames;
}
