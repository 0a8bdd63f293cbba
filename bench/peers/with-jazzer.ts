import { play, type Step } from './by-hand.js';
import { chosen } from './subjects/index.js';

const subject = chosen();

/** A byte for the countdown, then four for each step. */
export function fuzz(data: Buffer): void | Promise<void> {
  const all: Step[] = [];
  for (let at = 1; at + 4 <= data.length; at += 4) all.push([data[at]!, data.readUIntLE(at + 1, 3) % 2 ** 20]);
  const [other, failing] = [all.pop(), all.pop()];
  if (other && failing) return play(subject, { steps: all, failing, other, countdown: data[0]! });
}
