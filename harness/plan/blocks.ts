import type { Settings } from '../base/result.js';

// Scenarios are searched in blocks that know nothing of each other, so any worker or shard can take any block.
// These are the lengths in a block, as shares of the greatest. Short scenarios are cheap, and give short witnesses.
const LENGTHS = [0.1, 1, 0.5, 0.25, 0.75, 1, 0.15, 0.6, 0.35, 0.9];
export const BLOCK_SIZE = LENGTHS.length;
const SINGLE_PIECES = 20;
const BLOCKS_A_PIECE = 10;
const SHORT = 100;
const GROWTH = 4;
const EXPLORATION = { growth: 2, mostGrowth: 300, leastBudget: 12_500, longest: 1000, everyBlocks: 10 };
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

/** How many steps a guided search may replay, and the greatest length of its scenarios. */
export interface Exploration {
  budget: number;
  longest: number;
  /** It counts as part of this scenario. */
  scenario: number;
}

/** Random scenarios, and the guided search that follows them. */
export interface Block {
  scenarios: { index: number; length: number }[];
  exploration?: Exploration;
}

export function blockAt(block: number, settings: Settings, hasCorpus: boolean): Block {
  const { runs, steps, time } = settings;
  if (time !== undefined) return timedBlockAt(block, steps);
  // So that a check of one scenario gets a long one.
  const all = runs === 1 ? [{ index: 0, length: steps }] : scenariosOf(block, steps);
  const scenarios = all.filter(({ index }) => index < runs);
  const { everyBlocks } = EXPLORATION;
  if (block % everyBlocks !== everyBlocks - 1 && !(hasCorpus && block === 0)) return { scenarios };
  return { scenarios, exploration: { budget: budgetFor(steps), longest: steps, scenario: scenarios.at(-1)!.index } };
}

/**
 * Three kinds take turns: the usual length, where most faults a second are judged; a guided search; and a length that
 * grows, and begins again. The guided search is a block by itself, so that it delays no news of what came before it.
 */
function timedBlockAt(block: number, steps: number): Block {
  const round = Math.floor(block / 3);
  if (block % 3 === 0) return { scenarios: scenariosOf(2 * round, steps) };
  if (block % 3 === 2) return { scenarios: scenariosOf(2 * round + 1, grownLength(round, steps)) };
  const { growth, mostGrowth, longest } = EXPLORATION;
  const factor = Math.min(mostGrowth, growth ** round);
  return {
    scenarios: [],
    exploration: {
      budget: budgetFor(steps) * factor,
      longest: Math.max(steps, Math.min(longest, Math.round(4 * steps * Math.sqrt(factor)))),
      scenario: (2 * round + 1) * BLOCK_SIZE - 1,
    },
  };
}

function scenariosOf(ten: number, greatest: number): Block['scenarios'] {
  return LENGTHS.map((share, place) => ({ index: ten * BLOCK_SIZE + place, length: Math.ceil(share * greatest) }));
}

function grownLength(round: number, steps: number): number {
  if (steps >= LONGEST) return steps;
  const stages = Math.ceil(Math.log(LONGEST / steps) / Math.log(GROWTH));
  return Math.min(LONGEST, Math.round(steps * GROWTH ** (1 + (round % stages))));
}

/** Short scenarios do not make a guided search shorter. */
function budgetFor(steps: number): number {
  return Math.max(EXPLORATION.leastBudget, 5 * Math.min(steps, SHORT) ** 2);
}
