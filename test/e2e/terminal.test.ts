import { existsSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { expect, test, vi } from 'vitest';
import { expectExit, expectRefusal } from './assertions.js';
import { createProject } from './project.js';
import { counter, IMPORTS, QUICK, stackFiles, UNSAFE_ADD } from './specs.js';

const COLOR = '\u001B[31m';

// The `script` of util-linux gives the command a real terminal.
test.runIf(process.platform === 'linux')('a terminal gets progress, and colour unless NO_COLOR is set', async () => {
  const project = await createProject(stackFiles());
  const onTerminal = (env: object) =>
    project.run('script', ['-qec', 'panic-check --seed 1 --time 300ms', 'typescript'], {
      env: { TERM: 'xterm-256color', ...env },
    });
  const coloured = await onTerminal({});
  expectExit(coloured, 1);
  expect(coloured.stdout).toContain(COLOR);
  expect(coloured.stdout).toMatch(/stack: [\d,]+ scenarios?, [\d,]+ faults?/);
  const plain = await onTerminal({ NO_COLOR: '1' });
  expect(plain.stdout).toContain('stack › push');
  expect(plain.stdout).not.toContain(COLOR);
});

test('a pipe gets no escapes unless FORCE_COLOR is set, and a file never does', async () => {
  const project = await createProject(stackFiles());
  const piped = await project.panicCheck(QUICK, { env: { TERM: 'xterm-256color' } });
  expect(piped.output).not.toContain('\u001B');
  const forced = await project.panicCheck([...QUICK, '--reporter', 'text=report.txt'], { env: { FORCE_COLOR: '1' } });
  expect(forced.stdout).toContain(COLOR);
  expect(stripVTControlCharacters(forced.stdout)).toBe(piped.stdout);
  expect(project.read('report.txt')).toBe(piped.stdout);
});

test('a reader that closes the pipe does not change the verdict', async () => {
  const project = await createProject(stackFiles());
  const running = project.panicCheck(QUICK);
  running.child.stdout.destroy();
  expect(await running).toMatchObject({ code: 1, stderr: '' });
});

test('Ctrl-C ends a spec that is slow to load', async () => {
  const project = await createProject({
    'a.panic.js': `import { writeFileSync } from 'node:fs';
      writeFileSync('under-way', '');
      await new Promise((resolve) => setTimeout(resolve, 1e6));`,
  });
  const running = project.panicCheck();
  await vi.waitUntil(() => existsSync(project.path('under-way')), { timeout: 60_000 });
  running.child.kill('SIGINT');
  expectRefusal(await running, 'Stopped while the specs were being loaded');
});

test.for(['SIGINT', 'SIGTERM'] as const)('%s prints and writes what was found so far', async (signal) => {
  const project = await createProject({
    'a.panic.js': `${IMPORTS}import { writeFileSync } from 'node:fs';
      let calls = 0;
      const count = () => { if (++calls === 200_000) writeFileSync('under-way', ''); };
      export default ${counter('endless', `count(); ${UNSAFE_ADD}`)};`,
  });
  const running = project.panicCheck(['--time', '1h', '--reporter', 'json=report.json']);
  await vi.waitUntil(() => existsSync(project.path('under-way')), { timeout: 60_000 });
  // A terminal signals the whole process group, workers included.
  process.kill(-running.child.pid!, signal);
  const outcome = await running;
  expectExit(outcome, 2);
  expect(outcome.stdout).toContain('endless › add');
  expect(project.readJson('report.json').targets).toMatchObject([
    { error: { code: 'interrupted' }, violations: [{ kind: 'changed' }] },
  ]);
});

test.for([
  ['a real timer', 'new Promise((wake) => setTimeout(wake, 3e6))'],
  ['its thread', 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)'],
])('Ctrl-C ends a check whose subject waits for %s', async ([, wait]) => {
  const project = await createProject({
    'a.panic.js': `${IMPORTS}import { writeFileSync } from 'node:fs';
      export default target('asleep', () => ({})).operation('wait', [], () => (writeFileSync('under-way', ''), ${wait}));`,
  });
  const running = project.panicCheck(['--clock', 'real', '--timeout', '1h', '--reporter', 'json']);
  await vi.waitUntil(() => existsSync(project.path('under-way')), { timeout: 60_000 });
  running.child.kill('SIGINT');
  const outcome = await running;
  expectExit(outcome, 2);
  expect(JSON.parse(outcome.stdout).targets).toMatchObject([{ error: { code: 'interrupted' } }]);
});
