import * as fc from 'fast-check';
import { type AnyTarget, check, target } from 'panic-check';
import { containerTarget } from './container-target.js';
import { type Container, handWritten, handWrittenAsync, key, LONGEST } from './hand-written.js';
import { medians, table, timed, whole } from './measure.js';
import { Heap, heap, inClosures, SavedQueue } from './subjects.js';

/** Gives the number of faults that it has judged. */
type Contender = (seed: number) => number | Promise<number>;

function byHand<Subject>(container: Container<Subject>): Contender {
  return (seed) => {
    let faults = 0;
    fc.assert(
      handWritten(container, () => faults++),
      { seed, numRuns: 10_000 },
    );
    return faults;
  };
}

async function byHandAsync(seed: number): Promise<number> {
  let faults = 0;
  await fc.assert(
    handWrittenAsync(() => faults++),
    { seed, numRuns: 10_000 },
  );
  return faults;
}

/** Replays the prefix for each point, and compares one array. No harness can do less. */
function bareLoop(scenarios: number[][]): number {
  const injected = new Error('injected');
  let [faults, countdown] = [0, -1];
  const compare = (a: number, b: number): number => {
    if (countdown-- === 0) throw injected;
    return a - b;
  };
  const run = (subject: Heap, value: number): unknown => (value % 4 === 0 ? subject.pop() : subject.push(value));
  const fails = (steps: number[], last: number, point: number): boolean => {
    countdown = -1;
    const subject = new Heap(compare);
    for (let index = 0; index < last; index++) run(subject, steps[index]!);
    const before = subject.copy();
    countdown = point;
    try {
      run(subject, steps[last]!);
      return false;
    } catch {
      const after = subject.copy();
      if (after.length !== before.length || after.some((item, index) => item !== before[index]))
        throw new Error('The heap changed.');
      return true;
    }
  };
  for (const steps of scenarios) {
    for (let last = 0; last < steps.length; last++) for (let point = 0; fails(steps, last, point); point++) faults++;
  }
  return faults;
}

function withHarness(subject: AnyTarget, runs: number): Contender {
  return async (seed) => {
    const { status, faults, error } = await check(subject, { seed, runs, steps: LONGEST });
    if (status !== 'passed') throw new Error(`The subject did not pass: ${error?.message ?? status}`);
    return faults;
  };
}

/** The first contender is the one that the others are compared with. */
async function compare(subject: string, contenders: Record<string, Contender>): Promise<void> {
  const rates = await medians(
    7,
    Object.values(contenders).map((run) => async (seed) => {
      const { value, seconds } = await timed(() => run(seed));
      return value / seconds;
    }),
  );
  table(
    `Faults judged a second: ${subject}`,
    ['contender', 'faults a second', 'times the hand-written property'],
    Object.keys(contenders).map((name, index) => [name, whole(rates[index]!), (rates[index]! / rates[0]!).toFixed(2)]),
  );
}

export async function throughput(): Promise<void> {
  const base = containerTarget('heap', heap);
  const scenarios = fc.sample(fc.array(key, { maxLength: LONGEST, size: 'max' }), { seed: 1, numRuns: 3000 });
  const [copying, draining] = [base.observe((each) => each.copy()), base.observe((each) => each.drain())];
  await compare('a heap', {
    'hand-written property': byHand(heap),
    'bare loop': () => bareLoop(scenarios),
    'panic-check, copying observer': withHarness(copying, 2000),
    'panic-check, draining observer': withHarness(draining, 1000),
    'panic-check, default view': withHarness(base, 500),
  });

  const list = containerTarget('list', inClosures).observe((each) => each.toArray());
  await compare('state in closures', {
    'hand-written property': byHand(inClosures),
    'panic-check': withHarness(list, 500),
  });

  const queue = target('queue', (faults) => new SavedQueue(faults.wrap('save', async (_key: number) => {})))
    .operation('add', [key], (each, value) => each.add(value), { weight: 3 })
    .operation('remove', [key], (each, value) => each.remove(value))
    .observe((each) => each.items.slice());
  await compare('an async subject', { 'hand-written property': byHandAsync, 'panic-check': withHarness(queue, 100) });
}
