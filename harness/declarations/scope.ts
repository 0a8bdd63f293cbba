import { readFileSync } from 'node:fs';
import type { Node } from 'oxc-parser';
import { parseSync } from 'oxc-parser';
import { ResolverFactory } from 'oxc-resolver';

/** One declaration of a name, and the scope in which its own names are looked up. */
export interface Declared {
  /** Absent for a whole module, as in `import * as name`. */
  node?: Node;
  scope: Scope;
}

interface Reference {
  from: string | undefined;
  /** `*` is the whole module. */
  name: string;
}

const resolver = new ResolverFactory({ conditionNames: ['types', 'import', 'node'], tsconfig: 'auto' });
const modules = new Map<string, Scope>();
/** For each file, where the declarations start that a comment says are not for users. */
const internal = new Map<string, Set<number>>();

export function nameOf(node: Node): string | undefined {
  return node.type === 'Identifier' ? node.name : node.type === 'Literal' ? String(node.value) : undefined;
}

/** The types of what `importer` gets by importing `specifier`, if there are any. */
export function typesOf(specifier: string, importer: string): Scope | undefined {
  const { path } = resolver.resolveDtsSync(importer, specifier);
  if (path === undefined || !/\.[cm]?tsx?$/.test(path)) return undefined;
  if (!modules.has(path)) {
    const text = readFileSync(path, 'utf8');
    const { program, comments } = parseSync(path, text, { preserveParens: false });
    const marks = comments.filter(({ value }) => /@(internal|private|protected)\b/.test(value));
    internal.set(path, new Set(marks.map(({ end }) => end + text.slice(end, end + 200).search(/\S/))));
    const file = new Scope(program.body, path);
    modules.set(path, membersOf(file.lookUp(specifier).filter(isAmbientModule))[0] ?? file);
  }
  return modules.get(path);
}

const isAmbientModule = ({ node }: Declared): boolean =>
  node?.type === 'TSModuleDeclaration' && node.id.type === 'Literal';

/** The scopes of those that are namespaces or modules. */
function membersOf(declared: Declared[]): Scope[] {
  return declared.flatMap(({ node, scope }) => {
    if (node === undefined) return scope;
    return node.type === 'TSModuleDeclaration' && node.body ? scope.inner(node.body.body) : [];
  });
}

/** The names that a file, a namespace or the body of a function declares, imports and exports. */
export class Scope {
  readonly #file: string;
  readonly #outer: Scope | undefined;
  readonly #locals = new Map<string, Node[]>();
  readonly #imports = new Map<string, Reference>();
  readonly #exports = new Map<string, Reference>();
  readonly #exportsAllOf: string[] = [];
  /** The right side of `export =`. */
  #assigned: Node | undefined;

  constructor(statements: readonly Node[], file: string, outer?: Scope) {
    this.#file = file;
    this.#outer = outer;
    for (const statement of statements) this.#add(statement);
  }

  inner(statements: readonly Node[]): Scope {
    return new Scope(statements, this.#file, this);
  }

  isInternal(node: Node): boolean {
    return internal.get(this.#file)?.has(node.start) ?? false;
  }

  imported(specifier: string): Scope | undefined {
    return typesOf(specifier, this.#file);
  }

  lookUp(name: string): Declared[] {
    const local = this.#locals.get(name)?.map((node) => ({ node, scope: this }));
    const imported = this.#imports.get(name);
    return local ?? (imported && this.#follow(imported, new Set())) ?? this.#outer?.lookUp(name) ?? [];
  }

  /** What a name, perhaps with dots, stands for. */
  resolve(node: Node, start = (name: string): Declared[] => this.lookUp(name)): Declared[] {
    if (node.type === 'Identifier') return start(node.name);
    const [left, right] =
      node.type === 'TSQualifiedName'
        ? [node.left, node.right]
        : node.type === 'MemberExpression'
          ? [node.object, node.property]
          : [];
    return left ? membersOf(this.resolve(left, start)).flatMap((scope) => scope.exported(nameOf(right!) ?? '')) : [];
  }

  exported(name: string, visited = new Set<Scope>()): Declared[] {
    if (visited.has(this)) return [];
    const path = new Set([...visited, this]);
    const reference = this.#exports.get(name);
    if (reference) return this.#follow(reference, path);
    const assigned = this.#assigned ? this.resolve(this.#assigned) : [];
    if (name === 'default' && this.#assigned) return assigned;
    const sources = [...membersOf(assigned), ...this.#exportsAllOf.flatMap((from) => this.imported(from) ?? [])];
    const found = sources.flatMap((scope) => scope.exported(name, path));
    // In a declaration file, all that is declared may count as exported.
    return found.length > 0 || !this.#locals.has(name) ? found : this.lookUp(name);
  }

  #follow({ from, name }: Reference, visited: Set<Scope>): Declared[] {
    if (from === undefined) return this.lookUp(name);
    const scope = this.imported(from);
    if (scope === undefined) return [];
    if (name !== '*') return scope.exported(name, visited);
    return scope.#assigned ? scope.resolve(scope.#assigned) : [{ scope }];
  }

  #declare(name: string | undefined, node: Node): void {
    if (name !== undefined) this.#locals.set(name, [...(this.#locals.get(name) ?? []), node]);
  }

  #add(node: Node): void {
    if (node.type === 'ImportDeclaration') {
      for (const each of node.specifiers) {
        const whole = each.type === 'ImportDefaultSpecifier' ? 'default' : '*';
        const name = each.type === 'ImportSpecifier' ? nameOf(each.imported)! : whole;
        this.#imports.set(each.local.name, { from: node.source.value, name });
      }
    } else if (node.type === 'TSImportEqualsDeclaration' && node.moduleReference.type === 'TSExternalModuleReference') {
      this.#imports.set(node.id.name, { from: node.moduleReference.expression.value, name: '*' });
    } else if (node.type === 'ExportNamedDeclaration') {
      if (node.declaration) this.#add(node.declaration);
      for (const { exported, local } of node.specifiers)
        this.#exports.set(nameOf(exported)!, { from: node.source?.value, name: nameOf(local)! });
    } else if (node.type === 'ExportAllDeclaration') {
      if (node.exported) this.#exports.set(nameOf(node.exported)!, { from: node.source.value, name: '*' });
      else this.#exportsAllOf.push(node.source.value);
    } else if (node.type === 'ExportDefaultDeclaration') {
      const { declaration } = node;
      const name = nameOf(('id' in declaration && declaration.id) || declaration) ?? 'default';
      if (declaration.type !== 'Identifier') this.#declare(name, declaration);
      this.#exports.set('default', { from: undefined, name });
    } else if (node.type === 'TSExportAssignment') {
      this.#assigned = node.expression;
    } else if (node.type === 'VariableDeclaration') {
      for (const each of node.declarations) this.#declare(nameOf(each.id), each);
    } else if ('id' in node && node.id) this.#declare(nameOf(node.id), node);
  }
}
