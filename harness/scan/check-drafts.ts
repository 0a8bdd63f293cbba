import { resolve } from 'node:path';
import type { Result, SkippedExport } from '../base/result.js';
import { asJavaScript } from '../draft/code.js';
import type { Draft } from '../draft/draft.js';
import { skipSentences } from '../draft/spec-text.js';
import { amend } from '../results/conclude.js';
import type { Control, Search } from '../supervise/request.js';
import { runSpecs } from '../supervise/run-specs.js';
import { learn } from './learn.js';
import type { Module } from './module.js';
import type { SpecFolder } from './spec-folder.js';

export interface Candidate {
  module: Module;
  /** What `--export` calls it. The target may have a longer name. */
  export: string;
  draft: Draft;
}

export interface Checked extends Candidate {
  result: Result;
}

export interface Outcome {
  checked: Checked[];
  skipped: SkippedExport[];
}

// How often the check of a draft is made again, each time with one thing changed.
const MOST_REVISIONS = 8;

/** Checks each draft once. The results name the module, since the specs are soon gone. */
export async function checkOnce(
  candidates: Candidate[],
  folder: SpecFolder,
  search: Search,
  control: Control,
): Promise<Checked[]> {
  const files = candidates.map(({ module, draft }) => folder.write(module, draft));
  const results = files.length > 0 ? await runSpecs({ ...search, files }, control) : [];
  return results.map(({ file, export: _export, ...found }) => {
    const candidate = candidates[files.indexOf(file!)]!;
    const { module, draft } = candidate;
    const violations = found.violations.map((violation) => ({
      ...violation,
      stack: violation.stack.filter((frame) => resolve(frame.file) !== file),
    }));
    const notes = [`Made as ${asJavaScript(draft.create)}`, ...draft.notes, ...skipSentences(draft.skipped)];
    const result = amend({ ...found, violations }, notes);
    return { ...candidate, result: { ...result, scanned: { module: module.word, export: candidate.export } } };
  });
}

/** Checks drafts, and revises those whose results rest on a wrong guess, until all the results stand. */
export async function checkDrafts(
  candidates: Candidate[],
  folder: SpecFolder,
  search: Search,
  control: Control,
): Promise<Outcome> {
  const outcome: Outcome = { checked: [], skipped: [] };
  for (let round = 0, open = candidates; open.length > 0; round++) {
    const results = await checkOnce(open, folder, search, control);
    open = [];
    for (const checked of results) {
      const lesson = control.signal?.aborted ? undefined : learn(checked.draft, checked.result);
      if (lesson === undefined) outcome.checked.push(checked);
      else if ('draft' in lesson && round < MOST_REVISIONS) open.push({ ...checked, draft: lesson.draft });
      else {
        const reason = 'reason' in lesson ? lesson.reason : 'too many of the guesses about it went wrong';
        outcome.skipped.push({ module: checked.module.word, export: checked.export, reason });
      }
    }
  }
  const placeOf = ({ draft }: Checked): number => candidates.findIndex((each) => each.draft.name === draft.name);
  return { ...outcome, checked: outcome.checked.toSorted((a, b) => placeOf(a) - placeOf(b)) };
}
