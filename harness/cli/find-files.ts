import { realpathSync, type Stats, statSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { CheckError } from '../base/check-error.js';

/**
 * The files that some words of the command line name: each once, sorted, relative and with forward slashes.
 * A folder stands for `inFolder` within it, and `!glob` leaves files out. Every other word must name something.
 */
export async function findFiles(words: string[], inFolder: string): Promise<string[]> {
  const excluded = await Promise.all(words.filter(isExclusion).map((word) => expand(word.slice(1), inFolder)));
  const seen = new Set(excluded.flat().map((file) => realpathSync(file)));
  const found: string[] = [];
  for (const word of words.filter((each) => !isExclusion(each))) {
    const files = await expand(word, inFolder);
    if (files.length === 0) throw new CheckError('usage', noMatch(word, inFolder));
    for (const file of files) {
      // A link must not make one target count twice.
      const real = realpathSync(file);
      if (!seen.has(real)) found.push(relative('.', file).split(sep).join('/'));
      seen.add(real);
    }
  }
  if (found.length === 0) throw new CheckError('usage', `No file is left by ${words.join(' ')}. Leave out fewer.`);
  return found.sort();
}

export function isExclusion(word: string): boolean {
  return word.startsWith('!') && !statOf(word);
}

/** The files under a folder that match, but for those in node_modules. */
export async function matchFiles(pattern: string, cwd = '.'): Promise<string[]> {
  const { globSync } = await import('tinyglobby');
  const ignore = pattern.includes('node_modules') ? [] : ['**/node_modules/**'];
  return globSync(pattern, { cwd, ignore, absolute: true, expandDirectories: false }).sort();
}

// What exists is taken as it is, even with a name such as `[id].panic.ts`.
async function expand(word: string, inFolder: string): Promise<string[]> {
  const stats = statOf(word);
  if (stats) return stats.isDirectory() ? matchFiles(inFolder, word) : [word];
  return word === '' ? [] : matchFiles(word.split(sep).join('/'));
}

function noMatch(word: string, inFolder: string): string {
  if (statOf(word)) return `No file in ${word} matches ${inFolder}.`;
  const problem = /[*?[{]/.test(word) ? `No file matches ${word}` : `There is no file ${word || '""'}`;
  return `${problem}. Paths start from ${process.cwd()}.`;
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
