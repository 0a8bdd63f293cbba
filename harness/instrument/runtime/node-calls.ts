// How the functions of Node report that input or output has failed.
import { types } from 'node:util';
import type { Way } from '../../faults/failure.js';
import { type Call, nameOf, targetOf } from './owners.js';

const NEVER_FAILS = /^(?:exists|is[A-Z])/;
const THROWS = /Sync$|^(?:syncBufferWrapper|spawn|fork|deserialize|Script|compileFunction|runIn\w+Context)$/;
const READS_RESPONSE = /^(?:fetch|json|text|arrayBuffer|bytes|blob|formData)$/;
const TAKES_CALLBACK = /^node:(?:internal\/)?(?:fs|zlib|dns)\b/;
const GIVES_EVENTS = /watch|^on|^(?:add|remove)/;

/** A doubtful one throws only on bad arguments, like `assert`, or tells of a failure by an event, like `net.connect`. */
export function failureInNode(script: string, { fn, args }: Call): Way | 'doubtful' | 'none' {
  const name = nameOf(targetOf(fn));
  // That file has the methods of `Stats` and `Dirent`.
  if (NEVER_FAILS.test(name) || script === 'node:internal/fs/utils') return 'none';
  if (THROWS.test(name) || (name === 'watch' && script === 'node:fs')) return 'throw';
  if (GIVES_EVENTS.test(name) || (name === 'glob' && script.endsWith('/promises'))) return 'doubtful';
  if (script.endsWith('/promises') || READS_RESPONSE.test(name)) return 'rejection';
  return TAKES_CALLBACK.test(script) && typeof args.at(-1) === 'function' ? 'callback' : 'doubtful';
}

const DATABASE_CLASS = /^(?:DatabaseSync|StatementSync|SQLTagStore)$/;
const DATABASE_METHODS = new Set(['open', 'exec', 'prepare', 'run', 'get', 'all', 'iterate', 'applyChangeset']);

/** For a native function. `node:sqlite` is known by names, since merely loading it prints a warning. */
export function isDatabaseCall({ fn, self, args, constructs }: Call): boolean {
  const name = nameOf(fn);
  if (constructs) return name === 'DatabaseSync';
  return name === 'backup' ? isOfDatabase(args[0]) : DATABASE_METHODS.has(name) && isOfDatabase(self);
}

function isOfDatabase(value: unknown): boolean {
  if (Object(value) !== value || types.isProxy(value)) return false;
  const constructor: unknown = Object.getOwnPropertyDescriptor(value, 'constructor')?.value;
  if (typeof constructor === 'function' && DATABASE_CLASS.test(nameOf(constructor))) return true;
  return isOfDatabase(Object.getPrototypeOf(value));
}
