import * as fc from 'fast-check';
import { check, target } from 'panic-check';
import { LARGEST_KEY } from './subject.js';
import { chosen } from './subjects/index.js';

const subject = chosen();
let described = Object.entries(subject.operations)
  .reduce(
    (spec, [name, run]) => spec.operation(name, [fc.nat(LARGEST_KEY)], (state, key) => run(state, key)),
    target(subject.name, (faults) => subject.create({ fallible: faults.wrap, directory: faults.directory })),
  )
  .observe((state) => subject.read(state));
if (subject.kind === 'overlapping') described = described.overlap(2);
if (subject.restart) described = described.restart((directory) => subject.restart!(directory));

const { error } = await check(described, {
  seed: Number(process.env.PEERS_SEED),
  time: 120_000,
  // A failed call might show another bug than the one that is timed.
  ...(subject.restart && { schedules: ['kill', 'power-cut'] }),
  onProgress: ({ violations }) => violations > 0 && console.log('FOUND'),
});
if (error) console.error(error.message);
