import { expect, test } from 'vitest';
import { expectExit, reportIn } from './assertions.js';
import { createProject } from './project.js';

const cart = (undo) => `export class Cart {
  lines = [];
  async add(line, save) {
    const snapshot = this.lines;
    this.lines = [...snapshot, line];
    try { await save(); } catch (error) { this.lines = ${undo}; throw error; }
  }
}`;
const spec = (save) => `import * as fc from 'fast-check';
import { target } from 'panic-check';
import { Cart } from './cart.js';
export default target('cart', () => new Cart())
  .operation('add', [fc.nat()], (cart, id, faults) => cart.add({ id }, ${save}))
  .overlap(2)
  .defaults({ runs: 20, steps: 3 });`;
const FILES = { 'cart.js': cart('snapshot'), 'cart.panic.js': spec("faults.wrap('save', async () => {})") };
const MENDED = { 'cart.js': cart('this.lines.filter((other) => other !== line)') };
const AS_JSON = ['--seed', '1', '--reporter', 'json'];

test('an overlap is shown in columns, and replays and fails its regression test until it is mended', async () => {
  const project = await createProject(FILES);
  const outcome = await project.panicCheck([
    '--seed',
    '1',
    '--regression-tests',
    '--reporter',
    'json=r.json',
    '--reporter',
    'html=r.html',
  ]);
  expect(outcome.stdout).toMatch(/add\(0\) +\| add\(0\)\n +starts +\|\n[^]* \| starts\n/);
  expect(project.read('r.html')).toContain('<tr><td></td><td>starts</td></tr>');
  project.write({ 'cart.test.js': /import \{ assertFixed[^]*?\n {4}\}\);/.exec(outcome.stdout)[0] });
  expectExit(await project.panicCheck(['replay', 'r.json']), 1);
  expect((await project.vitest()).output).toContain('1 violated');
  project.write(MENDED);
  expectExit(await project.panicCheck(['replay', 'r.json']), 0);
  expectExit(await project.vitest(), 0);
});

test('workers and shards give the same result, and a baseline accepts it', async () => {
  const project = await createProject(FILES);
  const whole = reportIn(await project.panicCheck(AS_JSON));
  expect(reportIn(await project.panicCheck([...AS_JSON, '--workers', '2']))).toEqual(whole);
  for (const index of [1, 2])
    await project.panicCheck(['--shard', `${index}/2`, '--reporter', `json=shards/${index}.json`]);
  expect(reportIn(await project.panicCheck(['merge', 'shards', '--reporter', 'json']))).toEqual(whole);
  expectExit(await project.panicCheck(['merge', 'shards', '--baseline', 'b.json', '--update-baseline']), 0);
});

test('the promises of automatic sites are held too', async () => {
  const project = await createProject({ ...FILES, 'cart.panic.js': spec('async () => {}') });
  const flags = [...AS_JSON, '--instrument', 'cart.js'];
  expect(reportIn(await project.panicCheck(flags)).targets[0].violations).toMatchObject([
    { kind: 'changed', timeline: { calls: 2 } },
  ]);
  project.write(MENDED);
  expectExit(await project.panicCheck(flags), 0);
});
