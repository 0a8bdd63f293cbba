import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { expectExit, reportIn } from './assertions.js';
import { createProject } from './project.js';

const saver = (flush) => `import { renameSync, writeFileSync } from 'node:fs';
export function save(path, value, format) {
  writeFileSync(path + '.tmp', format(value), { flush: ${flush} });
  renameSync(path + '.tmp', path);
}`;
const SPEC = `import { readFileSync, writeFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { target } from 'panic-check';
import { save } from './save.js';
export default target('file', (faults) => {
  const path = faults.directory() + '/<b>.json';
  writeFileSync(path, '{}');
  return path;
})
  .operation('save', [fc.nat()], (path, value) => save(path, { value }, (each) => JSON.stringify(each)))
  .observe((path) => JSON.parse(readFileSync(path, 'utf8')))
  .restart((directory) => directory + '/<b>.json')
  .defaults({ runs: 11, steps: 1 });`;
const FILES = { 'save.js': saver(false), 'save.panic.js': SPEC };
const MENDED = { 'save.js': saver(true) };
const AS_JSON = ['--seed', '1', '--reporter', 'json'];

test('a crash shows the disk, and replays and fails its regression test until it is mended', async () => {
  const project = await createProject(FILES);
  const reporters = ['json=r.json', 'html=r.html', 'markdown=r.md'].flatMap((each) => ['--reporter', each]);
  const { stdout } = await project.panicCheck(['--seed', '1', '--regression-tests', ...reporters]);
  expect(stdout).toMatch(/torn after \d+ bytes? +step 1 +fs.writeFile[^]*files that restart found:\n +<b>.json/);
  expect(stdout).toMatch(/fix: Sync the file before the rename.*\n.*crashes.md#fixes/);
  expect(project.read('r.html')).toContain('&lt;b&gt;.json');
  expect(project.read('r.html')).not.toContain('<b>.json');
  expect(project.read('r.md')).toContain('torn after');
  project.write({ 'save.test.js': /import \{ assertFixed[^]*?\n {4}\}\);/.exec(stdout)[0] });
  expectExit(await project.panicCheck(['replay', 'r.json']), 1);
  expect((await project.vitest()).output).toContain('1 violated');
  project.write(MENDED);
  expectExit(await project.panicCheck(['replay', 'r.json']), 0);
  expectExit(await project.vitest(), 0);
});

test('workers and shards give the same result, a baseline accepts it, and no directory is left', async () => {
  const project = await createProject(FILES);
  const temporary = mkdtempSync(join(tmpdir(), 'crashes-'));
  onTestFinished(() => rmSync(temporary, { recursive: true }));
  const whole = reportIn(await project.panicCheck(AS_JSON, { env: { TMPDIR: temporary } }));
  expect(whole.targets[0].violations).toMatchObject([{ site: '(power-cut)' }]);
  expect(readdirSync(temporary).filter((name) => name.startsWith('panic-check'))).toEqual([]);
  expect(reportIn(await project.panicCheck([...AS_JSON, '--workers', '2']))).toEqual(whole);
  for (const index of [1, 2])
    await project.panicCheck(['--shard', `${index}/2`, '--reporter', `json=shards/${index}.json`]);
  expect(reportIn(await project.panicCheck(['merge', 'shards', '--reporter', 'json']))).toEqual(whole);
  expectExit(await project.panicCheck(['merge', 'shards', '--baseline', 'b.json', '--update-baseline']), 0);
  expectExit(await project.panicCheck(['--seed', '2', '--baseline', 'b.json']), 0);
});

test('instrumented code is crashed too', async () => {
  const project = await createProject(FILES);
  const flags = [...AS_JSON, '--instrument', 'save.js'];
  expect(reportIn(await project.panicCheck(flags)).targets[0].violations).toMatchObject([{ site: '(power-cut)' }]);
  project.write(MENDED);
  expectExit(await project.panicCheck(flags), 0);
});
