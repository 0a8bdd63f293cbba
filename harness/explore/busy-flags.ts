// A flag that a failure leaves set can make later calls return early, with no error that would show it.
import type { Plan } from '../base/task.js';
import { quote } from '../draft/code.js';
import type { Draft, Flag } from '../draft/draft.js';
import { randomScenario, runOf } from '../scenario/scenario.js';
import { resetProbes, wasFlipped } from './probes.js';
import { Tryout } from './tryout.js';

type Calls = Record<'flipping' | 'idle', string[]>;

const MOST_FLAGS = 8;
const SCENARIOS = 20;
const LENGTH = 8;

const flagsOf = (subject: object): Flag[] =>
  Object.entries(Object.getOwnPropertyDescriptors(subject)).flatMap(([name, { value, configurable }]) =>
    typeof value === 'boolean' && configurable ? { name, atRest: value } : [],
  );

/** The operations that flip the flag when it starts as `value`, and those that return having called nothing. */
async function callsWith(draft: Draft, exported: unknown, name: string, value: boolean): Promise<Calls> {
  const create = `probes.flag(${draft.create}, ${quote(name)}, ${value})`;
  const calls: Calls = { flipping: [], idle: [] };
  await Tryout.of({ ...draft, create }, exported, function* (tryout): Plan<void> {
    for (const operation of tryout.operations) {
      resetProbes();
      yield* tryout.run(runOf(operation, 1));
      const { returned, sites } = tryout.seen.get(operation.name)!;
      if (wasFlipped()) calls.flipping.push(operation.name);
      else if (returned > 0 && sites.size === 0) calls.idle.push(operation.name);
    }
  });
  return calls;
}

function* isAlwaysKept(tryout: Tryout): Plan<boolean> {
  for (let seed = 0; seed < SCENARIOS; seed++)
    if (yield* tryout.run(randomScenario(tryout.operations, seed, 1 + (seed % LENGTH)), true)) return false;
  return true;
}

/** The fields that a call flips and flips back, and which turn that same call away in between. */
export async function findBusyFlags(draft: Draft, exported: unknown): Promise<Flag[]> {
  const built = await Tryout.of(draft, exported, (tryout) => tryout.inspect(flagsOf));
  const found: Flag[] = [];
  for (const flag of 'value' in built ? built.value.slice(0, MOST_FLAGS) : []) {
    const { flipping } = await callsWith(draft, exported, flag.name, flag.atRest);
    if (flipping.length === 0) continue;
    const operations = draft.operations.filter(({ name }) => flipping.includes(name));
    const { idle } = await callsWith({ ...draft, operations }, exported, flag.name, !flag.atRest);
    if (idle.length > 0 && (await Tryout.of({ ...draft, busyFlags: [flag] }, exported, isAlwaysKept))) found.push(flag);
  }
  return found;
}
