import type { Search } from '../supervise/request.js';
import type { Terminal } from './terminal.js';

/** Gives `run` the request with the corpus that it names, if any, and saves that afterwards. */
export async function withCorpus<S extends Search, T>(
  request: S,
  terminal: Terminal,
  run: (request: S) => Promise<T>,
): Promise<T> {
  const { corpusFolder } = request.options;
  if (corpusFolder === undefined) return run(request);
  const { CorpusFolder } = await import('../stored/corpus-folder.js');
  const corpus = new CorpusFolder(corpusFolder, (message) => terminal.stderr.write(`warning: ${message}\n`));
  const outcome = await run({ ...request, corpus });
  corpus.save();
  return outcome;
}
