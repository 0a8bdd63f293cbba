import { mixSeeds, type Random } from '../base/random.js';
import type { CleanStep } from '../trial/clean-run.js';
import { faultsAt, type InjectedAt } from '../trial/schedules.js';

// Each trial replays its prefix, so a full sweep grows with the square of a scenario's length. The first steps
// may cost this many replays of themselves, which is a full sweep at up to some 20 points a step.
const HEAD = 64;
const HEAD_REPLAYS = 600;
const MOST_HEAD_WORK = 3_000_000;
// The rest get this many replays of the whole scenario, so that time grows about in step with its length.
const TAIL_REPLAYS = 40;
// A call from an unusual place says more than an unusual number of calls.
const ORIGIN_WEIGHT = 4;
// Finding where each point was called from is too slow beyond this.
const MOST_LOCATED_A_STEP = 64;

/** Some steps, and how much work their trials may take. */
interface Stretch {
  steps: readonly CleanStep[];
  budget: number;
}

function stretchesOf(steps: readonly CleanStep[]): Stretch[] {
  const [head, tail] = [steps.slice(0, HEAD), steps.slice(HEAD)];
  return [
    { steps: head, budget: Math.min(MOST_HEAD_WORK, HEAD_REPLAYS * (head.at(-1)?.work ?? 0)) },
    { steps: tail, budget: TAIL_REPLAYS * (tail.at(-1)?.work ?? 0) },
  ];
}

function fits({ steps, budget }: Stretch): boolean {
  let cost = 0;
  for (const { points, work } of steps) for (const { failures } of points) cost += failures.length * work;
  return cost <= budget;
}

/** Whether these steps will be sampled, and are few enough to learn where each of their points is called from. */
export function needsOrigins(steps: readonly CleanStep[]): boolean {
  const points = steps.reduce((sum, step) => sum + step.points.length, 0);
  return !stretchesOf(steps).every(fits) && points <= MOST_LOCATED_A_STEP * Math.max(steps.length, HEAD);
}

/** Counts how often each kind of thing occurs. */
class Counter<Kind> {
  readonly #counts = new Map<Kind, { count: number }>();

  /** The count goes on rising as more of the kind are added. */
  add(kind: Kind): { count: number } {
    const entry = this.#counts.get(kind) ?? this.#counts.set(kind, { count: 0 }).get(kind)!;
    entry.count++;
    return entry;
  }
}

/** Each kind of point, and each pattern of points, gets about the same share: so a rare split or rehash is failed. */
function sample({ steps, budget }: Stretch, random: Random): InjectedAt[][] {
  const [origins, patterns] = [new Counter<string>(), new Counter<string>()];
  const candidates = steps.flatMap(({ step, points, work }, index) => {
    const faults = faultsAt(points);
    const order = [...new Set(points.map(({ origin }) => origin))].reduce(mixSeeds, 0);
    const pattern = patterns.add(`${step.operation.name} ${points.length} ${order}`);
    return faults.map((fault, place) => {
      const { site, failure, call, calls } = fault.injection;
      const end = call === 1 ? 'first' : call === calls ? 'last' : '';
      const origin = origins.add(`${step.operation.name} ${site} ${failure} ${fault.failing[0]!.origin} ${end}`);
      return { fault, index, place, work, origin, pattern, siblings: faults.length, rank: 0 };
    });
  });
  for (const candidate of candidates) {
    const weight = ORIGIN_WEIGHT / candidate.origin.count + 1 / (candidate.pattern.count * candidate.siblings);
    // Sorted by this, they are drawn in proportion to their weights.
    candidate.rank = -Math.log(1 - random.fraction()) / weight;
  }
  let left = budget;
  const chosen = candidates.sort((a, b) => a.rank - b.rank).filter(({ work }) => (left -= work) + work > 0);
  const faults = steps.map((): InjectedAt[] => []);
  for (const { index, fault } of chosen.sort((a, b) => a.place - b.place)) faults[index]!.push(fault);
  return faults;
}

/** For each step, the faults to inject: all of them, where the budget allows. */
export function chooseFaults(steps: readonly CleanStep[], random: Random): InjectedAt[][] {
  return stretchesOf(steps).flatMap((stretch) =>
    fits(stretch) ? stretch.steps.map(({ points }) => faultsAt(points)) : sample(stretch, random),
  );
}

export function countFaults({ points }: CleanStep): number {
  return points.reduce((sum, { failures }) => sum + failures.length, 0);
}
