import { rmSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { expectExit } from './assertions.js';
import { createProject, type Files, type Project } from './project.js';
import { counter, IMPORTS, QUICK, SAFE_PUSH, stack, stackFiles, UNSAFE_PUSH } from './specs.js';

const WAITING = 'Waiting for changes';

/** `after` makes a change, and gives what is printed until the command waits again. */
function watching(project: Project, flags: string[], cwd?: string) {
  const running = project.panicCheck(['--watch', '--reporter', 'json=report.json', ...flags], { cwd });
  onTestFinished(() => void running.child.kill());
  let printed = '';
  running.child.stderr.on('data', (chunk) => (printed += chunk));
  const after = async (change: Files | (() => void)) => {
    printed = '';
    if (typeof change === 'function') change();
    else project.write(change);
    await vi.waitUntil(() => printed.includes(WAITING), { timeout: 60_000 });
    return printed;
  };
  const statuses = () =>
    Object.fromEntries(
      project.readJson(`${cwd ?? '.'}/report.json`).targets.map(({ target, status }) => [target, status]),
    );
  return { running, after, statuses };
}

test.for(['module', 'commonjs'] as const)('only what a change touches is checked again, in type %s', async (type) => {
  const other = `${IMPORTS} import { appendFileSync } from 'node:fs';
    appendFileSync('loads.log', '.');
    export default ${counter('other')};`;
  const project = await createProject({ ...stackFiles(), 'other.panic.mjs': other }, { type });
  const { running, after, statuses } = watching(project, QUICK);
  await after({});
  expect(statuses()).toEqual({ other: 'passed', stack: 'violated' });
  const loads = project.read('loads.log');

  expect(await after({ 'stack.ts': stack(`${UNSAFE_PUSH} // Not yet.`) })).toContain('Still fails: stack › push');
  expect(await after({ 'stack.ts': 'export class {' })).toContain('stack.panic.ts cannot be loaded');
  expect(await after({ 'stack.ts': stack(SAFE_PUSH) })).toContain('The stored steps pass now: stack');
  expect(statuses()).toEqual({ other: 'passed', stack: 'passed' });
  expect(project.read('loads.log')).toBe(loads);

  running.child.kill('SIGINT');
  expectExit(await running, 0);
});

test('it follows new and deleted specs, the config, and files outside its folder', async () => {
  const { 'stack.panic.ts': spec } = stackFiles();
  const project = await createProject({
    'stack.ts': stack(SAFE_PUSH),
    'app/stack.panic.ts': spec.replace('./stack.js', '../stack.js'),
    'app/panic-check.config.js': 'export default { seed: 1, runs: 10 };',
  });
  const { running, after, statuses } = watching(project, [], 'app');
  await after({});
  await after({ 'app/more/new.panic.js': `${IMPORTS} export default ${counter('new')};` });
  expect(statuses()).toEqual({ new: 'passed', stack: 'passed' });
  await after(() => rmSync(project.path('app/more/new.panic.js')));
  expect(statuses()).toEqual({ stack: 'passed' });
  await after({ 'stack.ts': stack('this.#items.push(item); if (this.#items.length > 1) this.#notify();') });
  expect(statuses()).toEqual({ stack: 'violated' });

  // Scenarios of one step cannot find it.
  await after({ 'app/panic-check.config.js': 'export default { seed: 1, runs: 10, steps: 1 };' });
  expect(project.readJson('app/report.json').targets).toMatchObject([{ status: 'violated', replayed: true }]);
  running.child.kill('SIGINT');
  expectExit(await running, 1);
});
