import { searchOptions } from '../base/options.js';
import { quote } from '../draft/code.js';
import type { Draft } from '../draft/draft.js';
import { LocalSearcher } from '../searchers/local-searcher.js';
import { descriptionOf, HOST, throwIfRefused } from './tryout.js';

/** The arguments for `.reveal()`, if steps change variables in closures. It is a check in which no operation is failed. */
export async function findHiddenState(draft: Draft, exported: unknown): Promise<string | undefined> {
  const options = { ...searchOptions({ seed: 1, runs: 10, steps: 12 }), operations: [] };
  const searcher = new LocalSearcher(descriptionOf(draft, exported), options, HOST);
  try {
    if ((await searcher.begin()).isLast) return undefined;
    const { hidden = [] } = (await searcher.search({ blocks: [0] }, undefined)).result.undecided ?? {};
    // The count of a stand-in's lock changes only when the release fails.
    const names = [...new Set([...hidden, ...(draft.create.includes("faults.acquire('lock')") ? ['releases'] : [])])];
    return names.length > 0 ? names.map(quote).join(', ') : undefined;
  } finally {
    await searcher.close([]);
    throwIfRefused();
  }
}
