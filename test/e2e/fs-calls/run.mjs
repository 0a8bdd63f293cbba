// node run.mjs inside|outside FIRST_SEED SEEDS: writes a line for each random call and for each resulting tree.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { randomCalls } from './calls.mjs';
import { describe, describeTree } from './describe.mjs';

const CALLS_A_SEED = 12;
const [where, firstSeed, seeds] = process.argv.slice(2);

function seeded(seed) {
  let state = seed;
  return (bound) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % bound;
  };
}

function fill(root) {
  for (const name of ['d/e', 'empty']) fs.mkdirSync(`${root}/${name}`, { recursive: true });
  for (const name of ['a', 'b', 'd/x']) fs.writeFileSync(`${root}/${name}`, `content of ${name}`);
  for (const [name, to] of Object.entries({ 'to-a': 'a', 'to-d': 'd', broken: 'missing' }))
    fs.symlinkSync(to, `${root}/${name}`);
  fs.utimesSync(`${root}/d/x`, 5, 6);
}

async function outcomeOf({ name, run }) {
  let result;
  try {
    result = run();
  } catch (threw) {
    return { threw };
  }
  try {
    result = await result;
  } catch (rejected) {
    return { rejected };
  }
  const made = result?.given ? result.given[1] : result;
  if (made === undefined || !/ (open|mkdtemp)$/.test(name)) return { result };
  if (name.endsWith('open')) {
    await (typeof made === 'number' ? fs.closeSync(made) : made.close());
    return { opened: made.constructor.name };
  }
  fs.rmdirSync(made);
  return { made: made.slice(0, -6) };
}

async function runSeed(seed, root) {
  const random = seeded(seed);
  const flag = () => ['r+', 'r+', 'a+', 'r', 'a'][random(5)];
  fill(root);
  const open = { fd: fs.openSync(`${root}/a`, flag()), handle: await fs.promises.open(`${root}/b`, flag()) };
  const nextCall = randomCalls(random, root, open);
  const lines = [];
  for (let count = 0; count < CALLS_A_SEED; count++) {
    const call = nextCall();
    const outcome = await outcomeOf(call);
    // After the call, since a read fills its arguments.
    const args = await describe(call.args.map((arg, index) => (index === 0 && arg === open.fd ? 'fd' : arg)));
    const line = JSON.stringify([seed, call.name, args, await describe(outcome)]);
    // Errors quote the random end of a name, a descriptor's number, and the start of a path.
    const steady = call.name.endsWith('mkdtemp') ? line.replaceAll(/\w{6}(?=['"])/g, '') : line;
    lines.push(steady.replaceAll(/(?<=type (string|number)) \([^)]*\)/g, ''));
  }
  fs.closeSync(open.fd);
  await open.handle.close();
  lines.push(JSON.stringify([seed, 'tree', await describeTree(root)]));
  fs.rmSync(root, { recursive: true });
  return lines;
}

async function runAll(directory) {
  const lines = [];
  for (let seed = Number(firstSeed); seed < Number(firstSeed) + Number(seeds); seed++) {
    lines.push(...(await runSeed(seed, `${directory}/${seed}`)));
  }
  fs.writeFileSync(`${where}.txt`, lines.join('\n').replaceAll(directory, ''));
}

if (where === 'outside') {
  const directory = fs.realpathSync(fs.mkdtempSync(`${tmpdir()}/outside-`));
  await runAll(directory);
  fs.rmdirSync(directory);
} else {
  const { check, target } = await import('panic-check');
  const calls = target('calls', (faults) => faults.directory()).operation('run', [], async (directory) => {
    await runAll(directory).catch(console.error);
    // A check's first run is a clean one, and no other is wanted.
    process.exit(0);
  });
  console.error(await check(calls, { seed: 1, timeout: 100_000 }));
  process.exitCode = 1;
}
