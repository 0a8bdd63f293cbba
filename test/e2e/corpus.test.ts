import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { NAMES, SESSION } from '../harness/search/protocol.js';
import { expectExit, expectRefusal } from './assertions.js';
import { createProject, type Project } from './project.js';
import { IMPORTS } from './specs.js';

const SOUND = SESSION.replace('this.commits++', '');
const BRIEF = ['--seed', '2', '--runs', '1', '--steps', '8'];

const spec = (session: string, names = NAMES) => ({
  'session.panic.mjs': `${IMPORTS}
    export default ${JSON.stringify(names)}.reduce(
      (spec, name) => spec.operation(name, [], (session) => session.do(name)),
      target('../session', (faults) => (${session})(faults.wrap('send', () => {}))),
    );`,
});

const filesOf = (project: Project, kind = '') =>
  readdirSync(project.path('corpus'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.json') && file.includes(kind))
    .map((file) => `corpus/${file}`);

test('a short run goes on from the scenarios of a long one, and starts with past failures', async () => {
  const project = await createProject(spec(SOUND));
  expectExit(await project.panicCheck(['--seed', '1', '--corpus', 'corpus']), 0);
  expect(project.readJson(filesOf(project, 'scenarios')[0])).toMatchObject({ formatVersion: 1 });

  project.write(spec(SESSION));
  expectExit(await project.panicCheck(BRIEF), 0);
  expectExit(await project.panicCheck(['--seed', '2', '--runs', '1', '--corpus', 'corpus']), 1);

  project.write(Object.fromEntries(filesOf(project, 'scenarios').map((file) => [file, '{"formatVer'])));
  const outcome = await project.panicCheck([...BRIEF, '--corpus', 'corpus']);
  expectExit(outcome, 1);
  expect(outcome.stderr).toMatch(/warning: .*scenarios.[\da-f]+\.json is damaged, so it was passed over/);

  project.write(spec(SESSION, NAMES.slice(1)));
  const unfit = await project.panicCheck([...BRIEF, '--corpus', 'corpus']);
  expectExit(unfit, 0);
  expect(unfit.stdout).toContain('A past failure in the corpus has steps that no longer fit');
});

test('runs share a folder, which stays bounded and keeps the files of others', async () => {
  const project = await createProject(spec(SOUND));
  const run = (seed: string) => project.panicCheck(['--seed', seed, '--runs', '10', '--corpus', 'corpus']);
  for (const outcome of await Promise.all([run('1'), run('2')])) expectExit(outcome, 0);

  const [file] = filesOf(project);
  const named = (name: string) => file.replace(/[\da-f]+\.json$/, `${name}.json`);
  const copies = Array.from({ length: 300 }, (_, index) => [
    named(String(index).padStart(16, '0')),
    project.read(file),
  ]);
  const [newer, notes] = [named('f'.repeat(16)), named('notes')];
  project.write({ ...Object.fromEntries(copies), [notes]: 'mine', [newer]: '{ "formatVersion": 2 }' });
  expect((await run('3')).stderr).toContain('was written by a newer panic-check');
  expect(filesOf(project)).toEqual(expect.arrayContaining([newer, notes]));
  expect(filesOf(project).length).toBeLessThanOrEqual(202);
});

test('a folder that cannot be written is refused before the search', async () => {
  const project = await createProject({ ...spec(SOUND), corpus: 'a file' });
  expectRefusal(await project.panicCheck(['--corpus', 'corpus']), 'The corpus corpus is a file');
});
