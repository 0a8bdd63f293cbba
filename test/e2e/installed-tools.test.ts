// These tools are large, or want another TypeScript, so they are in only one installation, which .ci/run makes.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectExit } from './assertions.js';
import { installation } from './packed.js';
import { createProject } from './project.js';
import { counter, IMPORTS, stackFiles } from './specs.js';

describe.runIf(process.env.PANIC_CHECK_TEST_INSTALL)('with other tools installed', () => {
  test('ts-jest checks the types under node10 resolution, and the report points into TypeScript', async () => {
    const compilerOptions = { strict: true, esModuleInterop: true, skipLibCheck: true, target: 'es2022' };
    const files = {
      ...stackFiles(),
      'stack.panic.ts': stackFiles()['stack.panic.ts'].replace('./stack.js', './stack'),
      'tsconfig.json': JSON.stringify({ compilerOptions: { ...compilerOptions, module: 'commonjs' } }),
      'a.test.ts': `import 'panic-check/jest'; import stack from './stack.panic';
        test('stack', async () => {
          await expect(expect(stack).toBeExceptionSafe({ seed: 1, runs: 5 })).rejects.toThrow(/stack\\.ts:8[^]*#items/);
          // @ts-expect-error
          await expect(expect(stack).toBeExceptionSafe({ sede: 1 })).rejects.toThrow('"sede"');
        }, 60_000);`,
    };
    expectExit(await (await createProject(files, { type: 'commonjs' })).jest(['--preset=ts-jest']), 0);
  });

  test.for([
    ['Bun', ['run']],
    ['Deno', ['run', '--allow-all']],
  ] as const)('under %s the command and a check say that they need Node', async ([name, args]) => {
    const project = await createProject({
      'a.js': `${IMPORTS} import { check } from 'panic-check'; console.log((await check(${counter('safe')})).error.message);`,
    });
    const program = join(await installation(), 'node_modules/.bin', name.toLowerCase());
    const env = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
    const line = `panic-check needs Node.js, and this is ${name}. Run it with: npx panic-check`;
    const command = await project.run(program, [...args, './node_modules/panic-check/dist/harness/cli/main.js'], {
      env,
    });
    expect(command).toMatchObject({ code: 2, output: `error: ${line}\n` });
    expect((await project.run(program, [...args, 'a.js'], { env })).output).toContain(line);
  });
});
