import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { CHECKOUT, installation, link, manifestOf } from './packed.js';

export { CHECKOUT };

/** The Node.js that projects run on. */
export const NODE = process.env.PANIC_CHECK_TEST_NODE ?? process.execPath;

// Ends a process that hangs, a little before its test would time out.
const LONGEST_RUN_MS = 110_000;

export type Files = Record<string, string | Uint8Array>;

export interface ProjectOptions {
  /** The "type" of its package.json. Default `module`. */
  type?: 'module' | 'commonjs';
  /** Development dependencies of the checkout, to copy into its node_modules. */
  packages?: string[];
  /** Copies panic-check into the project, as npm would. By default it is linked, which is far quicker. */
  ownCopy?: boolean;
}

export interface RunOptions {
  env?: Record<string, string>;
  /** Relative to the project. */
  cwd?: string;
}

export interface Outcome {
  /** Null when a signal ended it. */
  code: number | null;
  stdout: string;
  stderr: string;
  /** Both streams, as they came. */
  output: string;
}

/** A promise of the outcome, with the process, which leads a process group of its own. */
export type Running = Promise<Outcome> & { child: ChildProcessWithoutNullStreams };

/** A user's project outside the checkout, with the packed package, fast-check and vitest installed. */
export async function createProject(files: Files = {}, options: ProjectOptions = {}): Promise<Project> {
  const { type = 'module', packages = [] } = options;
  const base = await installation();
  const project = new Project(fs.mkdtempSync(join(base, 'project-')), base);
  const installed = project.path('node_modules/panic-check');
  if (options.ownCopy) fs.cpSync(join(base, 'node_modules/panic-check'), installed, { recursive: true });
  else link(join(base, 'node_modules/panic-check'), installed);
  link(join(installed, manifestOf(installed).bin['panic-check']), project.path('node_modules/.bin/panic-check'));
  for (const name of packages) copyPackage(name, project);
  project.write({ 'package.json': JSON.stringify({ name: 'example', private: true, type }), ...files });
  return project;
}

export class Project {
  readonly folder: string;
  readonly #base: string;

  constructor(folder: string, base: string) {
    this.folder = folder;
    this.#base = base;
  }

  path(file: string): string {
    return join(this.folder, file);
  }

  write(files: Files): void {
    for (const [file, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(file)), { recursive: true });
      fs.writeFileSync(this.path(file), content);
    }
  }

  read(file: string): string {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  readJson(file: string) {
    return JSON.parse(this.read(file));
  }

  /** Runs the command. */
  panicCheck(args: string[] = [], options?: RunOptions): Running {
    return this.run(this.path('node_modules/.bin/panic-check'), args, options);
  }

  /** Runs `vitest run`. */
  vitest(args: string[] = [], options?: RunOptions): Running {
    const vitest = join(this.#base, 'node_modules/vitest/vitest.mjs');
    return this.node([vitest, 'run', '--maxWorkers=1', ...args], {
      ...options,
      env: { NO_COLOR: '1', ...options?.env },
    });
  }

  jest(args: string[] = [], options?: RunOptions): Running {
    return this.node([join(this.#base, 'node_modules/jest/bin/jest.js'), '--runInBand', ...args], options);
  }

  /** Type-checks with the project's tsconfig.json. */
  tsc(args: string[] = []): Running {
    return this.run(join(CHECKOUT, 'node_modules/.bin/tsc'), ['--noEmit', ...args]);
  }

  node(args: string[], options?: RunOptions): Running {
    return this.run(NODE, args, options);
  }

  /** The environment is bare, so that the runner's own variables (colour, CI, coverage) do not reach the process. */
  run(command: string, args: string[], { env, cwd = '.' }: RunOptions = {}): Running {
    const { HOME, TMPDIR } = process.env;
    const PATH = [this.path('node_modules/.bin'), dirname(NODE), process.env.PATH].join(delimiter);
    const child = spawn(command, args, { cwd: this.path(cwd), env: { PATH, HOME, TMPDIR, ...env }, detached: true });
    const deadline = setTimeout(() => process.kill(-child.pid!, 'SIGKILL'), LONGEST_RUN_MS);
    const outcome = new Promise<Outcome>((resolve, reject) => {
      const text = { stdout: '', stderr: '', output: '' };
      for (const stream of ['stdout', 'stderr'] as const) {
        child[stream].setEncoding('utf8').on('data', (chunk: string) => {
          text[stream] += chunk;
          text.output += chunk;
        });
      }
      child.on('error', reject).on('close', (code) => resolve({ code, ...text }));
    });
    return Object.assign(
      outcome.finally(() => clearTimeout(deadline)),
      { child },
    );
  }
}

// Copied and not linked, so that reports name node_modules/NAME/… and tests may edit it.
function copyPackage(name: string, project: Project): void {
  const [source, copy] = [join(CHECKOUT, 'node_modules', name), project.path(`node_modules/${name}`)];
  if (fs.existsSync(copy)) return;
  fs.cpSync(source, copy, { recursive: true });
  for (const dependency of Object.keys(manifestOf(source).dependencies ?? {})) {
    if (!fs.existsSync(join(source, 'node_modules', dependency))) copyPackage(dependency, project);
  }
}
