// `npm run bench` runs the quick parts; `npm run bench -- peers depth` runs those that are named.
import { availableParallelism, cpus } from 'node:os';
import { peers } from '../peers/run.js';
import { depth, length, memory, soak, startUp, waiting, workers } from './command.js';
import { throughput } from './throughput.js';

const QUICK = {
  throughput,
  'start-up': startUp,
  workers,
  length,
  memory,
  waiting,
  instrument: () => import('../instrument-overhead.js'),
};
const PARTS = new Map<string, () => unknown>(Object.entries({ ...QUICK, depth, soak, peers }));

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(QUICK);
const unknown = names.find((name) => !PARTS.has(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Choose from ${[...PARTS.keys()].join(', ')}.`);
  process.exit(2);
}
console.log(`Node ${process.version} on ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const name of names) await PARTS.get(name)!();
