import { InvalidArgumentError, type Option } from 'commander';
import { CheckError } from '../base/check-error.js';
import { isRecord, quote } from '../base/mistakes.js';
import { findConfigFile, readConfigFile } from './config-file.js';
import type { CheckFlags } from './flags.js';

/** A config file, with its values as the flags would give them. */
export interface Configured {
  file?: string;
  include?: string[];
  flags: CheckFlags;
}

const NOT_IN_CONFIG = ['config', 'version'];

/** `options` are the flags of a check. Their own parsers read the values, so the two cannot differ. */
export async function configured(named: string | undefined, options: readonly Option[]): Promise<Configured> {
  const file = findConfigFile(named);
  if (file === undefined) return { flags: {} };
  const data = await readConfigFile(file);
  if (!isRecord(data)) throw new CheckError('usage', `${file} must give an object of options, not ${quote(data)}.`);
  const byKey = new Map(options.map((option) => [option.attributeName(), option]));
  for (const key of NOT_IN_CONFIG) byKey.delete(key);
  const values: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(data)) {
    const option = byKey.get(key);
    if (option === undefined && key !== 'include') throw await unknownKey(file, key, ['include', ...byKey.keys()]);
    try {
      const parsed = option ? parse(option, value) : wordsOf(value);
      if (parsed !== undefined) values[key] = parsed;
    } catch (error) {
      if (!(error instanceof InvalidArgumentError)) throw error;
      throw new CheckError('usage', `In ${file}, "${key}" cannot be ${quote(value)}. ${error.message}`);
    }
  }
  const { include, ...flags } = values;
  return { file, include: include as string[] | undefined, flags };
}

function wordsOf(value: unknown): string[] {
  const words = [value].flat();
  if (words.every((word) => typeof word === 'string' || typeof word === 'number')) return words.map(String);
  throw new InvalidArgumentError('It must be a string or a number, or an array of them if its flag can be repeated.');
}

function parse(option: Option, value: unknown): unknown {
  if (option.isBoolean()) {
    if (typeof value === 'boolean') return value;
    throw new InvalidArgumentError('It must be true or false.');
  }
  const parsed = wordsOf(value).reduce<unknown>((earlier, word) => option.parseArg!(word, earlier), undefined);
  if (!Array.isArray(value) || Array.isArray(parsed) || value.length === 0) return parsed;
  throw new InvalidArgumentError('It must be one value, not an array.');
}

async function unknownKey(file: string, key: string, known: string[]): Promise<CheckError> {
  const { diffChars } = await import('diff');
  const distance = (other: string): number =>
    diffChars(key.toLowerCase(), other.toLowerCase()).reduce(
      (sum, { added, removed, count }) => sum + (added || removed ? count : 0),
      0,
    ) /
    (key.length + other.length);
  const [nearest] = known.toSorted((a, b) => distance(a) - distance(b));
  return new CheckError(
    'usage',
    `${file} has the unknown key "${key}". Did you mean "${nearest}"?\nThe keys are ${known.join(', ')}.`,
  );
}
