import { expect, test } from 'vitest';
import { expectExit, reportIn } from './assertions.js';
import { createProject } from './project.js';

const HEAD = "import * as fc from 'fast-check';\nimport { target } from 'panic-check';\n";
const JSON_REPORT = ['--seed', '1', '--reporter', 'json'];

async function resultOf(spec, flags = []) {
  const project = await createProject({ 'a.panic.js': HEAD + spec });
  return reportIn(await project.panicCheck([...JSON_REPORT, ...flags])).targets[0];
}

test('a gap that rests on absence is decided by the merge, as one run would, and --strict makes it exit 2', async () => {
  const project = await createProject({
    'a.panic.js': `${HEAD}export default target('rare', (faults) => {
      let calls = 0;
      return { rare: faults.wrap('rare', () => {}), never: faults.wrap('never', () => {}), count: () => void calls++ };
    }).operation('run', [], (subject, faults) => {
      faults.point('always');
      subject.count();
      if (Math.random() < 0.002) subject.rare();
    }).tolerate('changed', 'always').guarantee('basic');`,
  });
  const flags = [...JSON_REPORT, '--runs', '40', '--strict'];
  const shards = [];
  for (const index of [1, 2, 3, 4]) {
    const outcome = await project.panicCheck([...flags, '--shard', `${index}/4`]);
    expectExit(outcome, 0);
    project.write({ [`shards/${index}.json`]: outcome.stdout });
    shards.push(reportIn(outcome).targets[0]);
  }
  expect(new Set(shards.map(({ undecided }) => undecided.reached.includes('rare')))).toEqual(new Set([true, false]));
  const [merged, whole] = [
    await project.panicCheck(['merge', 'shards', '--reporter', 'json']),
    await project.panicCheck(flags),
  ];
  expectExit(merged, 2);
  expect(reportIn(merged).targets[0].gaps).toMatchObject([
    { code: 'unseen-state' },
    { code: 'unreached-site', site: 'never' },
  ]);
  expect(reportIn(merged)).toEqual(reportIn(whole));
});

test('a baseline that accepts an uncaught error also accepts the hang that it hid', async () => {
  const accepted = [{ target: 'queue', operation: 'run', kind: 'uncaught', site: 'callback' }];
  const project = await createProject({
    'baseline.json': JSON.stringify({ formatVersion: 1, accepted }),
    'a.panic.js': `${HEAD}export default target('queue', () => ({ busy: false })).operation('run', [], (queue, faults) =>
      new Promise((resolve) => {
        if (queue.busy) return;
        queue.busy = true;
        setImmediate(() => { resolve(); faults.point('callback'); queue.busy = false; });
      }));`,
  });
  const outcome = await project.panicCheck([...JSON_REPORT, '--runs', '2', '--baseline', 'baseline.json']);
  expectExit(outcome, 0);
  expect(reportIn(outcome).targets[0].violations.map(({ kind }) => kind)).toEqual(['uncaught', 'hang']);
});

const keyed = (more = '') => `const open = new Set();
export default target('keyed', () => []).operation('visit', [fc.nat()], (items, key, faults) => {
  if (open.has(key)) throw new Error('cycle');
  open.add(key);
  faults.point('leaf');
  open.delete(key);
  items.push(key);
  faults.point('audit');
})${more};`;

test('module state that is damaged for one key only is contaminated', async () => {
  expect((await resultOf(keyed())).violations).toMatchObject([
    { kind: 'contaminated', site: 'leaf', steps: [{ args: [0] }] },
  ]);
});

test('where that is tolerated, the search goes on at the other sites', async () => {
  expect(await resultOf(keyed(".tolerate('contaminated', 'leaf')"), ['--runs', '10'])).toMatchObject({
    violations: [{ kind: 'changed', site: 'audit' }],
    tolerated: [{ count: 1 }],
  });
});

// With the first, the throw mostly comes before any step has returned; with the last, only far into the search.
test.for(['value > 20', 'value === 9', 'value === 9 && sum.total > 300'])(
  'a throw when %s that damages a module is not blamed on the spec',
  async (condition) => {
    const { violations } = await resultOf(`let depth = 0;
    export default target('sum', () => ({ total: 0, shown: 0 })).operation('add', [fc.integer({ min: 1, max: 40 })], (sum, value) => {
      depth++;
      if (${condition}) throw new RangeError('refused');
      sum.total += value;
      if (--depth === 0) sum.shown = sum.total;
    }).invariant('is shown', ({ shown, total }) => shown === total);`);
    expect(violations).toMatchObject([
      { kind: 'contaminated', site: '(own throw)', stack: [{ file: 'a.panic.js', line: 6 }] },
    ]);
  },
);

test('state that subjects share by mistake is not blamed on a harmless throw', async () => {
  const { error, violations } = await resultOf(`const rows = [];
    export default target('shared', () => ({ rows })).operation('add', [fc.nat(30)], (_subject, value, faults) => {
      faults.point('audit');
      if (value === 7) rows.push(value);
      if (value > 25) throw new RangeError('refused');
    });`);
  expect([error?.code, violations]).toEqual(['nondeterministic', []]);
});
