import { type AddressInfo, createServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import type { Result } from '../../harness/base/result.js';
import { expectExit, expectRefusal, reportIn, statusesIn } from './assertions.js';
import { CHECKOUT, createProject } from './project.js';
import {
  FLAGS,
  FOLD,
  harmful,
  LOADER,
  NODES,
  REGISTRY,
  RETRIER,
  SERVICES,
  SHOP,
  TWICE_NAMED,
  TYPED,
  UNTYPED,
} from './scan-modules.js';

const QUICK = ['--seed', '1', '--runs', '10'];
const AS_JSON = [...QUICK, '--reporter', 'json'];

const gradesOf = ({ operations }: Result) =>
  Object.fromEntries(Object.entries(operations).map(([name, { observed }]) => [name, observed]));

describe('scan', () => {
  test('finds the damage in a package, and says how to see it again', async () => {
    const project = await createProject({}, { packages: ['tinyqueue'] });
    const outcome = await project.panicCheck(['scan', 'tinyqueue', ...QUICK, '--reporter', 'json=report.json']);
    expectExit(outcome, 1);
    expect(outcome.stdout).toMatch(/^✗ TinyQueue +violated +push, pop$/m);
    expect(outcome.stdout).toContain('replay: npx panic-check scan tinyqueue --export TinyQueue --seed 1');
    expectRefusal(await project.panicCheck(['replay', 'report.json']), 'comes from scan, which keeps no spec');
  });

  test('stands in for an interface, shows progress, and ends with one table', async () => {
    const project = await createProject({ 'shop.ts': SHOP });
    const outcome = await project.panicCheck(['scan', 'shop.ts', ...QUICK, '--reporter', 'json=report.json']);
    expectExit(outcome, 1);
    const [till, turns] = project.readJson('report.json').targets;
    expect(gradesOf(till)).toEqual({ pay: 'strong' });
    expect(turns.violations.map(({ kind }) => kind)).toContain('hang');
    expect(outcome.stderr).toContain('Trying shop.ts › Turns (2 of 3)');
    expect(outcome.stdout).toMatch(
      /double +skipped +it gives nothing that has methods\n. Till +passed.*\n. Turns +violated +run\n/,
    );
  });

  test('lets the loader compile the TypeScript of a CommonJS project, which takes a thread', async () => {
    const project = await createProject({ 'shop.ts': SHOP }, { type: 'commonjs' });
    const outcome = await project.panicCheck(['scan', 'shop.ts', ...QUICK], { env: { TSX_DISABLE_CACHE: '1' } });
    expectExit(outcome, 1);
  });

  test('makes arguments from the types of each public method, and grades a change as no violation', async () => {
    const project = await createProject({ 'typed.ts': TYPED });
    const outcome = await project.panicCheck(['scan', 'typed.ts', ...QUICK, '--reporter', 'json=report.json']);
    expectExit(outcome, 0);
    expect(outcome.stdout).toContain('6 operations failed and left no damage; 6 changed the state');
    const names = ['generic', 'union', 'optional', 'rest', 'overloaded', 'inherited'];
    expect(gradesOf(project.readJson('report.json').targets[0])).toEqual(
      Object.fromEntries(names.map((name) => [name, 'atomic'])),
    );
  });

  test('finds out by trying what a constructor with no types wants', async () => {
    const project = await createProject({ 'lists.js': UNTYPED });
    expect(statusesIn(await project.panicCheck(['scan', 'lists.js', ...AS_JSON]))).toEqual({
      Sound: 'passed',
      ByNumber: 'violated',
      ByBoolean: 'violated',
      ByOption: 'violated',
    });
  });

  test('rejects no promise that sound code has no reason to await', async () => {
    const project = await createProject({ 'loader.ts': LOADER, 'fold.js': FOLD });
    const outcome = await project.panicCheck(['scan', 'loader.ts', 'fold.js', ...AS_JSON]);
    expect(statusesIn(outcome)).toEqual({ Loader: 'passed', Pair: 'passed' });
  });

  test('awaits the promise in a handle, and does not take trying again for a hang', async () => {
    const project = await createProject({ 'retrier.ts': RETRIER });
    const [retrier] = reportIn(await project.panicCheck(['scan', 'retrier.ts', ...AS_JSON])).targets;
    expect(gradesOf(retrier!)).toEqual({ start: 'strong' });
    expect(retrier!.notes).toContain('No function keeps failing here, since start then keeps trying.');
  });

  test('sees a transaction or a connection that is left open', async () => {
    const project = await createProject({ 'services.ts': SERVICES });
    const { targets } = reportIn(await project.panicCheck(['scan', 'services.ts', ...AS_JSON]));
    const kinds = targets.map(({ violations }) => [...new Set(violations.map(({ kind }) => kind))]);
    expect(kinds).toEqual([['leak'], ['leak'], []]);
  });

  test('takes neither a refusal for a crash, nor an empty export for the class of that name', async () => {
    const project = await createProject({ 'registry.ts': REGISTRY, 'runner.cjs': TWICE_NAMED });
    const outcome = await project.panicCheck(['scan', 'registry.ts', 'runner.cjs', ...QUICK]);
    expect(outcome.stdout).toMatch(/Registry +passed.*\n.* Runner +passed/);
    expect(outcome.stdout).not.toContain('skipped');
  });

  test('sees a flag that turns later calls away without an error', async () => {
    const project = await createProject({ 'flags.ts': FLAGS });
    expect(statusesIn(await project.panicCheck(['scan', 'flags.ts', ...AS_JSON]))).toEqual({
      Forgets: 'violated',
      Resets: 'passed',
      StaysDirty: 'passed',
      Waits: 'passed',
    });
  });

  test('reads a tree that hands out nodes', async () => {
    const project = await createProject({ 'tree.ts': NODES });
    expect(statusesIn(await project.panicCheck(['scan', 'tree.ts', ...AS_JSON]))).toEqual({ Tree: 'violated' });
  });

  test('refuses what it cannot check, and installs nothing', async () => {
    const project = await createProject({ 'sums.ts': 'export const double = (n: number): number => 2 * n;' });
    expectRefusal(await project.panicCheck(['scan', 'sums.ts']), 'No target was checked. 1 export skipped.');
    expectRefusal(await project.panicCheck(['init', 'sums.ts']), 'has nothing to check, so no spec was written');
    expectRefusal(await project.panicCheck(['scan', 'sums.ts', '--export', 'triple']), /"triple".*double/s);
    expectRefusal(await project.panicCheck(['scan', 'absent']), 'To install it, run: npm install absent');
  });
});

describe('init', () => {
  test('writes specs that are formatted and well typed, find the same, and are never overwritten', async () => {
    const compilerOptions = { strict: true, skipLibCheck: true, module: 'nodenext', target: 'es2023', types: ['node'] };
    const formatting = {
      formatter: { indentStyle: 'space', lineWidth: 120 },
      javascript: { formatter: { quoteStyle: 'single' } },
    };
    const project = await createProject(
      {
        'shop.ts': SHOP,
        'typed.ts': TYPED,
        'tsconfig.json': JSON.stringify({ compilerOptions }),
        'biome.json': JSON.stringify(formatting),
      },
      { packages: ['tinyqueue'] },
    );
    const specs = ['shop.panic.ts', 'typed.panic.ts', 'tinyqueue.panic.ts'];
    for (const module of ['shop.ts', 'typed.ts', 'tinyqueue'])
      expectExit(await project.panicCheck(['init', module]), 0);
    expect(project.read('tinyqueue.panic.ts')).toContain('// Guessed by trying: that it is a container');
    expect(project.read('shop.panic.ts')).toContain('// An invariant would');
    expectExit(await project.tsc(), 0);
    expectExit(await project.run(`${CHECKOUT}node_modules/.bin/biome`, ['format', ...specs]), 0);
    expect(statusesIn(await project.panicCheck(AS_JSON))).toEqual({
      Till: 'passed',
      Turns: 'violated',
      Typed: 'passed',
      TinyQueue: 'violated',
    });

    project.write({ 'shop.panic.ts': '// mine' });
    expectRefusal(await project.panicCheck(['init', 'shop.ts']), 'init never overwrites a file');
    expect(project.read('shop.panic.ts')).toBe('// mine');
  });
});

describe.for(['scan', 'init'])('%s', (command) => {
  test('skips the methods that do harm, loop, exit or always throw', async () => {
    let connections = 0;
    const server = createServer((socket) => (connections++, socket.destroy()));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close());
    const project = await createProject({ 'kept.txt': 'as it was' });
    project.write({ 'harmful.ts': harmful(project.path('kept.txt'), (server.address() as AddressInfo).port) });

    const outcome = await project.panicCheck([command, 'harmful.ts', ...(command === 'scan' ? QUICK : [])]);
    expectExit(outcome, 0);
    for (const sentence of [
      'overwrite: it writes outside the temporary directory',
      'tidyUp: after a failure, it may write outside the temporary directory',
      'launch: it starts a process',
      'dial: it opens a connection',
      'spin: it loops',
      'quit: it ends the process',
      'refuse: with made-up arguments, it always throws RangeError',
    ])
      expect(outcome.stdout).toContain(`Skipped ${sentence}`);
    expect(project.read('kept.txt')).toBe('as it was');
    expect(connections).toBe(0);
  });

  test('alone checks the specs in a folder of that name', async () => {
    const spec = `import { target } from 'panic-check';
      export default target('inside', (faults) => ({ call: faults.wrap('call', () => {}) })).operation('call', [], (it) => it.call());`;
    const project = await createProject({ [`${command}/one.panic.ts`]: spec });
    expect(statusesIn(await project.panicCheck([command, ...AS_JSON]))).toEqual({ inside: 'passed' });
  });
});
