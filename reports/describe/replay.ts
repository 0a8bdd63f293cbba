import type { Report, Result, Settings } from '../../harness/base/result.js';
import { escapeUnprintable } from './printable.js';

const DEFAULT_SCHEDULES = ['once,persistent', 'once,persistent,kill,power-cut'];

/** The command, or without a spec file the call, that makes the same run again. Never elided. */
export function replayText(result: Result, reportFlags: Report['flags'] = []): string {
  const { file, scanned, seed, target, replayed, flags = reportFlags } = result;
  // No search was made, so there is no seed to repeat.
  if (file === undefined && replayed) return 'replay(target, violation.replay)';
  const options = neededOptions({
    now: result.violations.find(({ replay }) => replay.now !== undefined)?.replay.now,
    ...result.settings,
  });
  const tail = [...options.flatMap(optionWords), ...flags];
  const command = (words: string[]): string => `npx panic-check ${[...words, ...tail].map(shellWord).join(' ')}`;
  if (scanned) return command(['scan', asPath(scanned.module), '--export', scanned.export, '--seed', String(seed)]);
  if (file === undefined) {
    const fields = [['seed', seed], ...options].map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
    return escapeUnprintable(`check(target, { ${fields.join(', ')} })`);
  }
  return command([asPath(file), '--seed', String(seed), '--target', target]);
}

const asPath = (file: string): string => (file.startsWith('-') ? `./${file}` : file);

type Option = [name: keyof Settings, value: number | string | string[] | boolean];

function neededOptions(settings: Settings): Option[] {
  const names = [
    'runs',
    'steps',
    'schedules',
    'time',
    'timeout',
    'settle',
    'clock',
    'ids',
    'now',
    'operations',
    'strict',
    'corpusFolder',
  ] as const;
  return names.flatMap((name): Option[] => {
    const value = settings[name];
    const isDefault =
      value === false ||
      (name === 'schedules' && !settings.schedulesGiven && DEFAULT_SCHEDULES.includes(settings.schedules.join()));
    const isUnused = name === 'runs' && settings.time !== undefined;
    if (name === 'now' && value !== undefined) return [[name, new Date(value as number).toISOString()]];
    return value === undefined || isDefault || isUnused ? [] : [[name, value]];
  });
}

function optionWords([name, value]: Option): string[] {
  if (name === 'corpusFolder') return ['--corpus', String(value)];
  if (typeof value === 'boolean') return [`--${name}`];
  if (Array.isArray(value)) {
    return name === 'operations' ? value.flatMap((each) => ['--operation', each]) : [`--${name}`, value.join()];
  }
  if (name === 'runs' || name === 'steps' || typeof value === 'string') return [`--${name}`, String(value)];
  return [`--${name}`, value % 1000 === 0 ? `${value / 1000}s` : `${value}ms`];
}

/** Quoted for a POSIX shell. Unprintable characters need the `$'…'` form of bash and zsh. */
export function shellWord(word: string): string {
  if (/^[\w./,:@+-]+$/.test(word)) return word;
  if (escapeUnprintable(word) === word) return `'${word.replaceAll("'", "'\\''")}'`;
  return `$'${escapeUnprintable(word.replace(/['\\]/g, '\\$&'), octalBytes)}'`;
}

function octalBytes(character: string): string {
  return [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
}
