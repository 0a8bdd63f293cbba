// The plugin makes this the first set-up file. Vite never sees what vitest leaves to Node, such as packages.
import { readFileSync } from 'node:fs';
import { installInstrumentation } from './install.js';
import { installRuntime } from './runtime/install-runtime.js';
import type { InstrumentSettings } from './selection/flags.js';

const settings = JSON.parse(process.env.PANIC_CHECK_PLUGIN!) as InstrumentSettings;
// The vm pools run tests in a realm of their own, where Node loads nothing and so has no hooks to offer.
const inNodesRealm = (readFileSync as unknown) instanceof Function;

if (inNodesRealm) installInstrumentation(settings, { manyProcesses: true, root: settings.root });
else installRuntime(settings, true);
