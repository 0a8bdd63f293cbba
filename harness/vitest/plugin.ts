import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'vitest/config';
import { installProbes } from '../instrument/runtime/probes.js';
import { Selection } from '../instrument/selection/patterns.js';
import { validRequest } from '../instrument/selection/request.js';
import { instrumentSource } from '../instrument/transform/instrument-source.js';
import { readInputMap } from '../instrument/transform/origins.js';

export interface PanicCheckOptions {
  /** Package names, and globs from the root of the vitest project. */
  instrument: string | string[];
  /** Default `foreign`. */
  sites?: 'foreign' | 'all';
}

const SETUP = fileURLToPath(new URL('../instrument/vitest-setup.js', import.meta.url));
const NAMES = { patterns: 'the option "instrument"', sites: 'the option "sites"' };

/** `--instrument` for checks that run under vitest. */
export function panicCheck(options: PanicCheckOptions): Plugin {
  const { instrument, sites = 'foreign', ...others } = { ...options };
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) {
    throw new Error(`panic-check: the plugin has no option "${unknown}". Its options are "instrument" and "sites".`);
  }
  let selection: Selection;
  return {
    name: 'panic-check',
    // Before TypeScript is compiled, while comments and names are as they were written.
    enforce: 'pre',
    // A config that is shared with the application must not put probes into its build.
    apply: (_config, { command }) => command === 'serve' && process.env.VITEST !== undefined,
    config(config) {
      const test = (config.test ??= {});
      const root = realpathSync(test.root ?? config.root ?? '.');
      const request = validRequest(typeof instrument === 'string' ? [instrument] : instrument, sites, NAMES, root);
      selection = new Selection(request.patterns, root);
      test.setupFiles = [SETUP, test.setupFiles ?? []].flat();
      test.env = { ...test.env, PANIC_CHECK_PLUGIN: JSON.stringify({ ...request, root }) };
      // A global set-up file runs in this process, and may import instrumented code.
      installProbes();
    },
    transform(source, id) {
      if (!selection.has(id) || !existsSync(id)) return undefined;
      // Vite has taken out the comment that names the file's own map. It chains that map to ours by itself.
      const { code, map } = instrumentSource(source, id, sites, readInputMap(readFileSync(id, 'utf8'), id));
      // Vite takes a source for a path, not for a URL.
      map.sources = [id];
      return { code, map: map.toString() };
    },
  };
}
