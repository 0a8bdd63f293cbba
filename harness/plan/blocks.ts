import type { Settings } from '../base/result.js';

// Scenarios are searched in blocks that know nothing of each other, so any worker or shard can take any block.
// These are the lengths in a block, as shares of the greatest. Short scenarios are cheap, and give short witnesses.
const LENGTHS = [0.1, 1, 0.5, 0.25, 0.75, 1, 0.15, 0.6, 0.35, 0.9];
export const BLOCK_SIZE = LENGTHS.length;
const SINGLE_PIECES = 20;
const BLOCKS_A_PIECE = 10;
const SHORT = 100;
const GROWTH = 2;
const EXPLORATION = { growth: 1.3, mostGrowth: 300, leastBudget: 12_500, longest: 1000, everyBlocks: 10 };
// Under `time` scenarios grow to this. Each trial replays its prefix, so longer ones would leave time for few,
// and memory would grow with them.
const LONGEST = 8000;

export function blockCount({ runs, time }: Settings): number {
  return time === undefined ? Math.ceil(runs / BLOCK_SIZE) : Number.POSITIVE_INFINITY;
}

/** Which of a searcher's blocks make up its nth piece. Far into a check, to hand them out singly costs too much. */
export function turnsOf(piece: number, { steps, time }: Settings): number[] {
  if (piece < SINGLE_PIECES || time !== undefined || steps > SHORT) return [piece];
  const first = SINGLE_PIECES + (piece - SINGLE_PIECES) * BLOCKS_A_PIECE;
  return [...Array(BLOCKS_A_PIECE).keys()].map((offset) => first + offset);
}

/** The number and the length of each scenario of a block. */
export function scenariosOf(block: number, { runs, steps, time }: Settings): { index: number; length: number }[] {
  const greatest = time === undefined ? steps : grownLength(block, steps);
  // So that a check of one scenario gets a long one.
  const shares = runs === 1 && time === undefined ? [1] : LENGTHS;
  return shares
    .map((share, place) => ({ index: block * BLOCK_SIZE + place, length: Math.ceil(share * greatest) }))
    .filter(({ index }) => time !== undefined || index < runs);
}

/** Every other block keeps to the usual length, where most faults a second are judged. The others grow, and begin again. */
function grownLength(block: number, steps: number): number {
  if (block % 2 === 0 || steps >= LONGEST) return steps;
  const stages = Math.ceil(Math.log(LONGEST / steps) / Math.log(GROWTH));
  return Math.min(LONGEST, Math.round(steps * GROWTH ** (1 + (((block - 1) / 2) % stages))));
}

/** How many steps a guided search may replay, and the greatest length of its scenarios. */
export interface Exploration {
  budget: number;
  longest: number;
}

/** The guided search that follows a block, if any does. Short scenarios do not make it shorter. */
export function explorationAfter(
  block: number,
  { steps, time }: Settings,
  hasCorpus: boolean,
): Exploration | undefined {
  const { growth, mostGrowth, leastBudget, longest, everyBlocks } = EXPLORATION;
  const budget = Math.max(leastBudget, 5 * Math.min(steps, SHORT) ** 2);
  if (time === undefined)
    return block % everyBlocks === everyBlocks - 1 || (hasCorpus && block === 0)
      ? { budget, longest: steps }
      : undefined;
  if (block % 2 === 1) return undefined;
  const factor = Math.min(mostGrowth, growth ** (block / 2));
  return {
    budget: budget * factor,
    longest: Math.max(steps, Math.min(longest, Math.round(4 * steps * Math.sqrt(factor)))),
  };
}
