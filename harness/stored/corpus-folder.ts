import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { printable } from '../../reports/describe/printable.js';
import { CheckError } from '../base/check-error.js';
import type { Corpus } from '../base/options.js';
import type { Replay } from '../base/result.js';
import { isReplay } from './read-report.js';
import { ensureWritable, writeAtomically } from './write-file.js';

type Kind = keyof Corpus;

// For one target.
const MOST_FILES: Record<Kind, number> = { scenarios: 200, failures: 50 };
const MOST_BYTES = 128 * 1024;
const KINDS = Object.keys(MOST_FILES) as Kind[];
const OURS = /^[\da-f]{16}\.json$/;

const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 16);

/** Scenarios that are kept between runs. Each is a file named after its contents, so runs can share the folder. */
export class CorpusFolder {
  readonly #path: string;
  readonly #warn: (message: string) => void;
  /** By folder: the texts that this run has kept, the latest last. */
  readonly #kept = new Map<string, { most: number; texts: Set<string> }>();
  readonly #newer = new Set<string>();

  constructor(path: string, warn: (message: string) => void) {
    this.#path = path;
    this.#warn = warn;
    if (statSync(path, { throwIfNoEntry: false })?.isFile())
      throw new CheckError('usage', `The corpus ${printable(path)} is a file. Name a folder, or a path that is free.`);
    ensureWritable(join(path, 'corpus'));
  }

  read(target: string): Corpus {
    // By name, so that the same files give the same search.
    const read = (kind: Kind): Replay[] =>
      filesIn(this.#folderOf(target, kind))
        .slice(0, MOST_FILES[kind])
        .sort()
        .flatMap((file) => this.#readFile(file) ?? []);
    return { scenarios: read('scenarios'), failures: read('failures') };
  }

  add(target: string, corpus: Corpus): void {
    for (const kind of KINDS) {
      const [folder, most] = [this.#folderOf(target, kind), MOST_FILES[kind]];
      const texts = corpus[kind].map((replay) => `${JSON.stringify({ formatVersion: 1, replay })}\n`);
      const all = [
        ...(this.#kept.get(folder)?.texts ?? []),
        ...texts.filter((text) => Buffer.byteLength(text) <= MOST_BYTES),
      ];
      // Failures keep coming for as long as a bug is there, and the first are the shortest.
      this.#kept.set(folder, { most, texts: new Set(kind === 'failures' ? all.slice(0, most / 2) : all.slice(-most)) });
    }
  }

  /** What was kept again is written again, so the files that go are those that no run has had a use for. */
  save(): void {
    for (const [folder, { most, texts }] of this.#kept) {
      for (const text of texts) writeAtomically(join(folder, `${digest(text)}.json`), text);
      for (const file of filesIn(folder).slice(most)) if (!this.#newer.has(file)) rmSync(file, { force: true });
    }
  }

  #folderOf(target: string, kind: Kind): string {
    const name = target.replace(/[^a-z\d]+/gi, '-').slice(0, 40);
    return join(this.#path, `${name}-${digest(target).slice(0, 8)}`, kind);
  }

  #readFile(file: string): Replay | undefined {
    let problem = 'is damaged';
    try {
      const { formatVersion, replay } = JSON.parse(readFileSync(file, 'utf8')) as {
        formatVersion: number;
        replay: unknown;
      };
      if (formatVersion === 1 && isReplay(replay)) return replay;
      if (formatVersion > 1) {
        problem = 'was written by a newer panic-check';
        this.#newer.add(file);
      }
    } catch (error) {
      // Another run has just removed it.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    }
    this.#warn(`${printable(file)} ${problem}, so it was passed over. You may delete it.`);
    return undefined;
  }
}

/** The newest first. */
function filesIn(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder)
    .filter((name) => OURS.test(name))
    .map((name) => join(folder, name))
    .map((file) => ({ file, time: statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => b.time - a.time)
    .map(({ file }) => file);
}
