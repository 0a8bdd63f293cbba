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

function adviceFor(paths: string[], dropsCollection: boolean): string | undefined {
  if (paths.length === 0) return undefined;
  const caveat =
    'A collection has other keys each time. To compare its values all the same, return them from .observe().\n';
  return `${dropsCollection ? caveat : ''}The runs agree with .ignore(${paths.map((path) => JSON.stringify(path)).join(', ')}).`;
}

/** Offers paths for `.ignore()`, if runs of the same steps have been seen to agree with them. */
export function* ignoreAdvice(setup: Setup, scenario: Scenario): Plan<string | undefined> {
  const { description } = setup;
  const scenarios = [scenario, ...[1, 2, 3].map((seed) => randomScenario(description.operations, seed, LENGTH))];
  let paths: string[] = [];
  let dropsCollection = false;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    setup.ignored = parsePatterns([...description.ignored, ...paths]);
    const found: Difference[] = [];
    for (const each of scenarios) {
      const first = yield* job(() => recordScenario(setup, each, true));
      letTimePass();
      const second = yield* job(() => recordScenario(setup, each, true));
      const ofState = differences(first.seen.state, second.seen.state);
      if (ofState.length === 0 && recordsDisagree(description, first, second)) return undefined;
      found.push(...ofState);
    }
    if (found.length === 0) return adviceFor(paths, dropsCollection);
    dropsCollection ||= found.some(({ actual }) => actual === ABSENT);
    const earlier = paths;
    paths = [...new Set([...paths, ...found.map((difference) => pathFor(difference, earlier))])];
    if (paths.includes('')) return undefined;
    paths = paths.filter((path, _, all) => path.startsWith('**') || !all.includes(`**.${path.split('.').at(-1)}`));
  }
  return undefined;
}
