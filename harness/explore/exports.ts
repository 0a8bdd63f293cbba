import { typesOf } from '../declarations/scope.js';
import { ANY, type Shape } from '../declarations/shape.js';
import { TypeReader } from '../declarations/type-reader.js';
import { freeName } from '../draft/code.js';
import type { Import } from '../draft/draft.js';
import type { Module } from '../scan/module.js';

export interface Export {
  name: string;
  /** Other names under which the module has it. */
  aliases: string[];
  import: Import;
  value: unknown;
  type: Shape;
}

const NO_EXPORT = /^(_|module\.exports$)/;

/** Each path to a value. Node does not see all the names that CommonJS exports. */
function pathsIn(namespace: Record<string, unknown>): [path: string[], value: unknown][] {
  const { default: whole, ...named } = namespace;
  const inner = Object(whole) as Record<string, unknown>;
  const isCollection = typeof whole === 'object' && whole !== null && Object.getPrototypeOf(whole) === Object.prototype;
  const hidden = isCollection ? Object.keys(inner).filter((name) => !(name in named)) : [];
  return [
    ...Object.entries(named).map(([name, value]): [string[], unknown] => [[name], value]),
    ...hidden.map((name): [string[], unknown] => [['default', name], inner[name]]),
    ...(isCollection || whole === undefined ? [] : [[['default'], whole] as [string[], unknown]]),
  ];
}

/** What a module exports, each value once. A default export is named after its class or function. */
export function exportsOf(module: Module, namespace: Record<string, unknown>): Export[] {
  const scope = typesOf(module.specifier, module.importer);
  const taken = new Set<string>();
  const found: Export[] = [];
  for (const [path, value] of pathsIn(namespace)) {
    const exported = path.at(-1)!;
    const same = found.find((other) => other.value === value && typeof value === 'function');
    if (same) same.aliases.push(exported);
    if (same || NO_EXPORT.test(exported)) continue;
    const declared = scope?.exported(exported) ?? [];
    // The types keep a name that a minifier has taken.
    const { id } = Object(declared[0]?.node) as { id?: { name?: string } };
    const own = [Object(value).name, id?.name].find((name) => /^(?!default$|_)[\w$]{3,}$/.test(String(name ?? '')));
    const name = exported === 'default' ? String(own ?? freeName(module.name, new Set())) : exported;
    // A member of CommonJS exports can bear the name of the class that is the default.
    const twin = found.findIndex((other) => other.name === name && typeof other.value !== 'function');
    if (twin >= 0) taken.delete(found.splice(twin, 1)[0]!.import.local);
    const type = declared.length > 0 ? new TypeReader(declared[0]!.scope).valueOf(declared) : ANY;
    const imported = { path, local: freeName(name, taken), isUntyped: declared.length === 0 };
    found.push({ name, aliases: [exported], import: imported, value, type });
  }
  return found;
}
