import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createFaults } from '../../../harness/environment/faults.js';
import { Environment } from '../../../harness/environment/environment.js';
import { Simulation } from '../../../harness/environment/simulation.js';

// The view shows modes.
process.umask(0o022);

/** A directory with its injector, driven by hand. It is disposed of when the test ends. */
export function createSubject(files = {}) {
  const environment = new Environment(new Simulation({ clock: 'real' }));
  const { injector } = environment;
  const faults = createFaults(environment);
  const root = faults.directory();
  const { disk } = environment;
  onTestFinished(() => disk.dispose());
  const at = (...names) => join(root, ...names);
  for (const [name, content] of Object.entries(files)) {
    if (name.endsWith('/')) fs.mkdirSync(at(name));
    else fs.writeFileSync(at(name), content);
  }

  async function armed(injection, action) {
    injector.arm(injection);
    try {
      return { value: await action() };
    } catch (error) {
      return { error };
    } finally {
      injector.disarm();
    }
  }

  /** Runs `action` clean, and gives each point as `site: failure, failure`. */
  async function points(action) {
    const outcome = await armed(undefined, action);
    if ('error' in outcome) throw outcome.error;
    return injector.points.map(({ site, failures }) => `${site}: ${failures.map(({ name }) => name).join(', ')}`);
  }

  return {
    injector,
    faults,
    root,
    disk,
    at,
    points,
    sites: async (action) => (await points(action)).map((point) => point.split(':')[0]),
    /** Runs `action` with one fault, which must fire. A subject takes only one. */
    fail: async (site, failure, action, schedule = 'once') => {
      const outcome = await armed({ site, failure, call: 1, calls: 1, schedule }, action);
      if (injector.failedSites === undefined) throw new Error(`${site} did not offer ${failure}.`);
      return outcome;
    },
    held: () => Object.fromEntries(injector.ledger?.held() ?? []),
  };
}

/** A directory that belongs to no subject. */
export function createOutside() {
  const path = fs.mkdtempSync(join(tmpdir(), 'outside-'));
  onTestFinished(() => fs.rmSync(path, { recursive: true }));
  return path;
}

const viaCallback = (name, ...args) =>
  new Promise((resolve, reject) => fs[name](...args, (error, value) => (error ? reject(error) : resolve(value))));

/** The three ways to make a call, each as `call(name, ...args)`. */
export const FORMS = [
  ['sync', (name, ...args) => fs[`${name}Sync`](...args)],
  ['callback', viaCallback],
  ['promise', (name, ...args) => fs.promises[name](...args)],
];
