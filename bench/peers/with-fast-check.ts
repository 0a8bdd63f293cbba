import * as fc from 'fast-check';
import { isAsync, play } from './by-hand.js';
import { LARGEST_KEY } from './subject.js';
import { chosen } from './subjects/index.js';

const subject = chosen();
const step = fc.tuple(fc.nat(Object.keys(subject.operations).length - 1), fc.nat(LARGEST_KEY));
const upTo = (maxLength: number) => fc.array(step, { maxLength, size: 'max' });
const cases = fc.record({
  steps: subject.restart
    ? upTo(5)
    : fc.oneof({ arbitrary: upTo(40), weight: 49 }, { arbitrary: upTo(3000), weight: 1 }),
  failing: step,
  countdown: fc.oneof(fc.nat(2), fc.nat(15), fc.nat(100)),
  other: step,
});
const property = isAsync(subject)
  ? fc.asyncProperty(cases, async (tried) => play(subject, tried))
  : fc.property(cases, (tried) => void play(subject, tried));

const { failed } = await fc.check(property, { seed: Number(process.env.PEERS_SEED), numRuns: 1e9, endOnFailure: true });
if (failed) console.log('FOUND');
