import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { compileFunction } from 'node:vm';
import { afterAll } from 'vitest';
import { ambient } from '../../../harness/faults/ambient.js';
import { createFault } from '../../../harness/faults/injected-fault.js';
import { installRuntime } from '../../../harness/instrument/runtime/install-runtime.js';
import { instrumentSource } from '../../../harness/instrument/transform/instrument-source.js';

export const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'instrument-')));
afterAll(() => fs.rmSync(folder, { recursive: true, force: true }));

installRuntime({ patterns: [], sites: 'foreign', root: folder }, false);
export const instrumentation = ambient.instrumentation!;

const require = createRequire(import.meta.url);
let files = 0;

export function write(name, text) {
  const path = join(folder, name);
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, text);
  return path;
}

/** Runs CommonJS text as it is. What it returns at the top level is the result. */
export function evaluate(code, filename) {
  return compileFunction(code, ['require'], { filename })(filename ? createRequire(filename) : require);
}

export function load(source, { sites = 'foreign', name = `file-${++files}.js` } = {}) {
  const path = write(name, source);
  return evaluate(instrumentSource(source, path, sites).code, path);
}

/** Arms the seam as the engine does, and lists the points. The one numbered `failAt`, from 1, throws. */
export function arm(failAt = 0) {
  const points = [];
  const doubtful = [];
  const thrown = [];
  const pass = (site, { isDoubtful = false, error = () => createFault(site) }) => {
    if (isDoubtful) doubtful.push(site);
    if (points.push(site) === failAt) throw error();
  };
  ambient.injector = {
    ambientPoint: (site, isDoubtful) => pass(site, { isDoubtful }),
    ambientThrow: (site) => thrown.push(site),
    ambientCall: (site, fn, self, args, options) => (pass(site, options), Reflect.apply(fn, self, args)),
  };
  return { points, doubtful, thrown, [Symbol.dispose]: () => void (ambient.injector = undefined) };
}

export function pointsOf(run) {
  using armed = arm();
  run();
  return armed.points;
}

export async function pointsOfAsync(run) {
  using armed = arm();
  await run();
  return armed.points;
}

export function writesOf(run) {
  using _armed = arm();
  const stop = instrumentation.recordWrites();
  try {
    run();
  } catch (error) {
    if (error !== 'stop') throw error;
  }
  return stop();
}

/** The three ways in which instrumented code runs. */
export const MODES = { unarmed: (run) => void run(), armed: pointsOf, recording: writesOf };

export function inMode(mode, run) {
  let result;
  MODES[mode](() => (result = run()));
  return result;
}
