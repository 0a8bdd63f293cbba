import type { SkippedExport } from '../base/result.js';
import type { Control, Search } from '../supervise/request.js';
import { refuseUnknown } from '../supervise/run-specs.js';
import { type Candidate, checkDrafts, checkOnce, type Outcome } from './check-drafts.js';
import { exploreModule } from './explore-module.js';
import type { Module } from './module.js';
import { SpecFolder } from './spec-folder.js';

export interface Scan {
  modules: Module[];
  exports: string[] | undefined;
  targets?: string[] | undefined;
  search: Search;
  /** Is told what is being worked on, where there are several exports. */
  tell(line: string): void;
}

// For the check of each export, shrinking included, unless the user has sized it.
const CHECK_MS = 30_000;

async function draftAll(scan: Scan, folder: SpecFolder, { signal }: Control): Promise<[Candidate[], SkippedExport[]]> {
  const [candidates, skipped, names]: [Candidate[], SkippedExport[], string[]] = [[], [], []];
  for (const module of scan.modules) {
    const onExport = (name: string, number: number, total: number): void => {
      if (total > 1 || scan.modules.length > 1) scan.tell(`Trying ${module.word} › ${name} (${number} of ${total})`);
    };
    const explored = await exploreModule(module, scan.exports, { folder: folder.path, signal, onExport });
    names.push(...explored.names);
    candidates.push(...explored.drafts.map((draft) => ({ module, export: draft.name, draft })));
    skipped.push(...explored.skipped.map(({ name, reason }) => ({ module: module.word, export: name, reason })));
  }
  refuseUnknown('export', scan.exports, names);
  const named = candidates.map((candidate) => {
    const isShared = candidates.some((other) => other !== candidate && other.export === candidate.export);
    const name = isShared ? `${candidate.module.word} ${candidate.export}` : candidate.export;
    return { ...candidate, draft: { ...candidate.draft, name } };
  });
  const targetNames = named.map(({ draft }) => draft.name);
  refuseUnknown('target', scan.targets, targetNames);
  return [named.filter(({ draft }) => scan.targets?.includes(draft.name) ?? true), skipped];
}

/** Works out a target for each export of some modules, and checks it. */
export async function scanModules(scan: Scan, control: Control): Promise<Outcome> {
  const folder = new SpecFolder();
  try {
    const [candidates, unfit] = await draftAll(scan, folder, control);
    const { options, shard, workers } = scan.search;
    const isSized = [options.runs, options.steps, options.time].some((size) => size !== undefined);
    const search = { ...scan.search, timeLimit: isSized || shard ? undefined : CHECK_MS };
    const begun = new Set<string>();
    const onProgress: Control['onProgress'] = (progress) => {
      if (candidates.length > 1 && !begun.has(progress.target))
        scan.tell(`Checking ${progress.target} (${begun.add(progress.target).size} of ${candidates.length})`);
      control.onProgress?.(progress);
    };
    // A part of a check shows too little to revise a draft by, and all shards must have the same.
    const isPart = shard !== undefined || options.operations !== undefined || scan.search.instrument !== undefined;
    const whole = { options: { ...options, time: undefined, operations: undefined }, workers };
    const { checked, skipped } = await checkDrafts(candidates, folder, isPart ? whole : search, {
      ...control,
      onProgress,
    });
    const final = isPart && !control.signal?.aborted ? await checkOnce(checked, folder, search, control) : checked;
    return { checked: final, skipped: [...unfit, ...skipped] };
  } finally {
    folder.remove();
  }
}
