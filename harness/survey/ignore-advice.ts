import { letTimePass } from '../base/real-time.js';
import type { Difference } from '../base/result.js';
import { job, type Plan } from '../base/task.js';
import { Setup } from '../run/setup.js';
import { randomScenario } from '../scenario/scenario.js';
import type { Scenario } from '../scenario/step.js';
import { ABSENT, differences } from '../state/differences.js';
import { parsePatterns } from '../state/ignore.js';
import { recordScenario, recordsDisagree } from '../trial/clean-record.js';

const MOST_ROUNDS = 8;
const DEEPEST_PATH = 4;
const LENGTH = 24;

/** A path that leaves out this difference, and its like in other entries of the same collections. */
function pathFor({ path, expected, actual }: Difference, earlier: readonly string[]): string {
  const general = path
    .replace(/ \(order of keys\)$|\.keys\(\).*/, '')
    .replace(/\[\d+\]|\.values\(\)\[\d+\]|\.get\((?:"(?:[^"\\]|\\.)*"|[^()]*)\)/g, '.*');
  const segments = [...(parsePatterns([general])[0] ?? [])];
  // Where the keys differ, the whole collection has to go.
  if (expected === ABSENT || actual === ABSENT) segments.pop();
  while (segments.at(-1) === '*') segments.pop();
  const [exact, last] = [segments.join('.'), segments.at(-1)];
  const isSpread =
    segments.length > DEEPEST_PATH ||
    path.includes('…') ||
    earlier.some((other) => other === exact || other.endsWith(`.${last}`));
  return last !== undefined && isSpread ? `**.${last}` : exact;
}

/** Paths for `.ignore()` with which runs of the same steps have been seen to agree. None if none were found. */
export function* pathsToIgnore(setup: Setup, scenario: Scenario): Plan<string[]> {
  const { description } = setup;
  const scenarios = [scenario, ...[1, 2, 3].map((seed) => randomScenario(description.operations, seed, LENGTH))];
  let paths: string[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    setup.ignored = parsePatterns([...description.ignored, ...paths]);
    const found: Difference[] = [];
    for (const each of scenarios) {
      const first = yield* job(() => recordScenario(setup, each, true));
      letTimePass();
      const second = yield* job(() => recordScenario(setup, each, true));
      const ofState = differences(first.seen.state, second.seen.state);
      if (ofState.length === 0 && recordsDisagree(description, first, second)) return [];
      found.push(...ofState);
    }
    if (found.length === 0) return paths;
    const earlier = paths;
    paths = [...new Set([...paths, ...found.map((difference) => pathFor(difference, earlier))])];
    if (paths.includes('')) return [];
    paths = paths.filter((path, _, all) => path.startsWith('**') || !all.includes(`**.${path.split('.').at(-1)}`));
  }
  return [];
}
