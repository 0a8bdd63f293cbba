import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { ImportDeclaration, Program, TSType, TSTypeName } from 'oxc-parser';

const LOOK_UP = '__panicCheckType';

/** One file cannot tell whether a name means a class, an enum or only a type, so that is left until it runs. */
export const TYPE_HELPER = `function ${LOOK_UP}(read) {
  let value;
  try { value = read(); } catch {}
  if (typeof value === 'function') return value;
  const members = Object.entries(value ?? {}).filter(([name]) => Number.isNaN(Number(name)));
  const isEnumOf = (kind) => members.length > 0 && members.every(([, member]) => typeof member === kind);
  return isEnumOf('string') ? String : isEnumOf('number') ? Number : Object;
}`;

const FIXED: Partial<Record<TSType['type'], string>> = {
  TSStringKeyword: 'String',
  TSTemplateLiteralType: 'String',
  TSNumberKeyword: 'Number',
  TSBooleanKeyword: 'Boolean',
  TSTypePredicate: 'Boolean',
  TSBigIntKeyword: 'BigInt',
  TSSymbolKeyword: 'Symbol',
  TSArrayType: 'Array',
  TSTupleType: 'Array',
  TSFunctionType: 'Function',
  TSConstructorType: 'Function',
  TSVoidKeyword: 'void 0',
  TSUndefinedKeyword: 'void 0',
  TSNullKeyword: 'void 0',
  TSNeverKeyword: 'void 0',
};
const LITERALS: Record<string, string> = { string: 'String', number: 'Number', boolean: 'Boolean', bigint: 'BigInt' };

/** Gives the expression that stands for a type in decorator metadata, by the rules of TypeScript. */
export class RuntimeTypes {
  /** The imports that those expressions need, each with the place of the one that it repeats. */
  readonly imports = new Map<number, string>();
  readonly #program: Program;
  readonly #folder: string;
  readonly #isNullStrict: boolean;

  constructor(program: Program, path: string, isNullStrict: boolean) {
    this.#program = program;
    this.#folder = dirname(path);
    this.#isNullStrict = isNullStrict;
  }

  of(type: TSType | undefined): string {
    switch (type?.type) {
      case undefined:
        return 'Object';
      case 'TSParenthesizedType':
        return this.of(type.typeAnnotation);
      case 'TSTypeOperator':
        return type.operator === 'readonly' ? this.of(type.typeAnnotation) : 'Object';
      case 'TSLiteralType':
        if (type.literal.type === 'Literal') return LITERALS[typeof type.literal.value] ?? 'Object';
        return type.literal.type === 'TemplateLiteral' ? 'String' : 'Number';
      case 'TSUnionType':
      case 'TSIntersectionType': {
        const all = type.types.map((each) => this.of(each));
        const [first = 'void 0', second] = new Set(all.filter((each) => this.#isNullStrict || each !== 'void 0'));
        return second === undefined ? first : 'Object';
      }
      case 'TSTypeReference':
        return this.#named(namesOf(type.typeName));
      default:
        return FIXED[type!.type] ?? 'Object';
    }
  }

  #named([name, ...members]: string[]): string {
    const lookUp = (head: string): string => `${LOOK_UP}(() => ${[head, ...members].join('.')})`;
    const declared = this.#program.body
      .map((node) =>
        node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration' ? node.declaration : node,
      )
      .filter((node) => node !== null && 'id' in node && node.id?.type === 'Identifier' && node.id.name === name);
    if (declared[0]?.type === 'TSTypeAliasDeclaration') return this.of(declared[0].typeAnnotation);
    if (declared.length > 0 && declared.every((node) => node?.type === 'TSInterfaceDeclaration')) return 'Object';
    for (const node of this.#program.body) {
      if (node.type !== 'ImportDeclaration') continue;
      const specifier = node.specifiers.find(({ local }) => local.name === name);
      if (specifier === undefined) continue;
      const isType = node.importKind === 'type' || ('importKind' in specifier && specifier.importKind === 'type');
      if (isType || hasOnlyTypes(node.source.value, this.#folder)) return 'Object';
      if (specifier.type === 'ImportNamespaceSpecifier') return lookUp(name!);
      const imported = specifier.type === 'ImportSpecifier' ? specifier.imported : { name: 'default' };
      return lookUp(
        `${this.#namespaceOf(node)}[${JSON.stringify('name' in imported ? imported.name : imported.value)}]`,
      );
    }
    return name === 'ReadonlyArray' ? 'Array' : lookUp(name!);
  }

  /** To import an interface by its name would be an error in an ES module. */
  #namespaceOf({ start, source }: ImportDeclaration): string {
    const name = `__panicCheckImport${start}`;
    this.imports.set(start, `import * as ${name} from ${source.raw};`);
    return name;
  }
}

function namesOf(name: TSTypeName): string[] {
  if (name.type === 'TSQualifiedName') return [...namesOf(name.left), name.right.name];
  return [name.type === 'Identifier' ? name.name : 'this'];
}

/** A declaration file with no code beside it, or a package of which only the types are installed. */
function hasOnlyTypes(specifier: string, folder: string): boolean {
  if (specifier.startsWith('.')) {
    const base = resolve(folder, specifier.replace(/\.js$/, ''));
    return [base, join(base, 'index')].some((stem) => existsSync(`${stem}.d.ts`) && !existsSync(`${stem}.js`));
  }
  const isInstalled = (name: string, from: string): boolean =>
    existsSync(join(from, 'node_modules', name)) || (dirname(from) !== from && isInstalled(name, dirname(from)));
  const [name = ''] = specifier.split('/');
  return !isInstalled(name, folder) && isInstalled(`@types/${name}`, folder);
}
