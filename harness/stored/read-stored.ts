import { readFileSync } from 'node:fs';
import { CheckError } from '../base/check-error.js';
import { isRecord } from '../base/mistakes.js';
import { reasonOf } from './system-error.js';

const KINDS = {
  report: { field: 'targets', cure: 'Write one with --reporter json=FILE.' },
  baseline: { field: 'accepted', cure: 'Restore it, or delete it and write it again with --update-baseline.' },
} as const;

type Kind = keyof typeof KINDS;

/** The JSON of a file of ours, known to be of this kind and format version. Its fields are not checked yet. */
export function readStored(file: string, kind: Kind): Record<string, unknown> {
  const text = readText(file, kind);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw refusal(file, kind, whyNotJson(text, error as SyntaxError));
  }
  if (!isRecord(data) || !('formatVersion' in data)) throw refusal(file, kind, 'it has no "formatVersion"');
  const version = data.formatVersion;
  if (typeof version === 'number' && version > 1) {
    throw new CheckError(
      'usage',
      `${file} has format version ${version}, which is newer than the 1 that this panic-check reads. Upgrade panic-check.`,
    );
  }
  if (version !== 1) throw refusal(file, kind, `its "formatVersion" is ${JSON.stringify(version)}, not 1`);
  if (KINDS[kind].field in data) return data;
  const other = kind === 'report' ? 'baseline' : 'report';
  if (KINDS[other].field in data) throw new CheckError('usage', `${file} is a ${other}, but a ${kind} belongs here.`);
  throw refusal(file, kind, `it has no "${KINDS[kind].field}"`);
}

export function refusal(file: string, kind: Kind, why: string): CheckError {
  return new CheckError('usage', `${file} is not a whole panic-check ${kind}: ${why}.\n${KINDS[kind].cure}`);
}

function readText(file: string, kind: Kind): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new CheckError('usage', `Cannot read the ${kind} ${file}: ${reasonOf(error)}.`);
  }
  const encoding = encodingOf(bytes);
  try {
    // The decoder drops a byte-order mark. Unless it is strict, a name in a legacy code page silently becomes another.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw refusal(file, kind, `it is cut short, or is not ${encoding} text; UTF-8 and UTF-16 are read`);
  }
}

// JSON starts with an ASCII character, so a zero byte gives UTF-16 away even with no mark.
export function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'UTF-16LE';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'UTF-16BE' : 'UTF-8';
}

function whyNotJson(text: string, error: SyntaxError): string {
  const trimmed = text.trim();
  if (trimmed === '') return 'it is empty';
  if (!trimmed.startsWith('{')) return `it is not JSON, but starts with ${JSON.stringify(trimmed.slice(0, 30))}`;
  if (/^<{7} /m.test(text)) return 'it has the marks of a merge conflict';
  return `it is cut short or damaged (${error.message.replace(/\s+/g, ' ')})`;
}
