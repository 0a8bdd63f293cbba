import type { Class, Node, TSTypeParameterDeclaration, TSTypeParameterInstantiation } from 'oxc-parser';
import { quote } from '../draft/code.js';
import { builtInType, intersectionOf, KEYWORDS, recordOf } from './built-in-types.js';
import { readMembers, readSignatures } from './members.js';
import { extendsRoughly, indexed, keysOf } from './operators.js';
import { type Declared, nameOf, type Scope } from './scope.js';
import {
  ANY,
  type Body,
  bodyOf,
  BOOLEAN,
  isVague,
  mergeBodies,
  NUMBER,
  objectShape,
  type Shape,
  type Signature,
  STRING,
  unionOf,
  UNREAD,
} from './shape.js';
import { instanceOf } from './type-parameters.js';

// Only the first type parameters of a class are what it holds. Later ones with a default are for special uses.
const HELD_TYPES = 2;

const isClass = (node: Node | undefined): node is Class =>
  node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression';

function literalShape(node: Node): Shape {
  if (node.type !== 'Literal') return UNREAD;
  return { kind: 'literal', texts: [typeof node.value === 'string' ? quote(node.value) : node.raw!] };
}

/** Turns the types of one scope into shapes, with its type parameters bound. */
export class TypeReader {
  readonly #scope: Scope;
  readonly #bound: ReadonlyMap<string, Shape>;
  /** The declarations that are being expanded, since one may refer to itself. */
  readonly #expanding: readonly Node[];

  constructor(scope: Scope, bound: ReadonlyMap<string, Shape> = new Map(), expanding: readonly Node[] = []) {
    this.#scope = scope;
    this.#bound = bound;
    this.#expanding = expanding;
  }

  isInternal(node: Node): boolean {
    return this.#scope.isInternal(node);
  }

  inside(statements: readonly Node[]): TypeReader {
    return new TypeReader(this.#scope.inner(statements), this.#bound, this.#expanding);
  }

  /** With `given` arguments, the rest take their defaults. Without, each gets a type of which values can be made. */
  bind(declaration?: TSTypeParameterDeclaration | null, given?: Shape[]): { reader: TypeReader; chosen: Shape[] } {
    const bound = new Map(this.#bound);
    const reader = new TypeReader(this.#scope, bound, this.#expanding);
    let spelledOut = 0;
    const shapes = (declaration?.params ?? []).map((parameter, index) => {
      const usual = parameter.default && reader.read(parameter.default);
      const keepsDefault = usual && (given !== undefined || !isVague(usual) || index >= HELD_TYPES);
      if (!keepsDefault) spelledOut = index + 1;
      const shape = given?.[index] ?? (keepsDefault ? usual : instanceOf(reader.read(parameter.constraint)));
      bound.set(parameter.name.name, shape);
      return shape;
    });
    return { reader, chosen: shapes.slice(0, spelledOut) };
  }

  read(node: Node | null | undefined): Shape {
    if (!node) return ANY;
    switch (node.type) {
      case 'TSTypeAnnotation':
      case 'TSOptionalType':
      case 'TSRestType':
        return this.read(node.typeAnnotation);
      case 'TSNamedTupleMember':
        return this.read(node.elementType);
      case 'TSLiteralType':
        return literalShape(node.literal);
      case 'TSArrayType':
        return { kind: 'array', of: this.read(node.elementType) };
      case 'TSTupleType':
        return { kind: 'tuple', parts: node.elementTypes.map((part) => this.read(part)) };
      case 'TSUnionType':
        return unionOf(node.types.map((part) => this.read(part)));
      case 'TSIntersectionType':
        return node.types.map((part) => this.read(part)).reduce(intersectionOf);
      case 'TSFunctionType':
        return objectShape(() => ({ calls: readSignatures([node], this) }));
      case 'TSConstructorType':
        return objectShape(() => ({ constructs: readSignatures([node], this) }), undefined, true);
      case 'TSTypeLiteral': {
        const [only] = node.members;
        if (only?.type === 'TSIndexSignature') return { kind: 'record', of: this.read(only.typeAnnotation) };
        return objectShape(() => readMembers(node.members, this));
      }
      case 'TSMappedType':
        return node.optional ? UNREAD : recordOf(this.read(node.constraint), UNREAD);
      case 'TSTypeOperator':
        return node.operator === 'keyof' ? keysOf(this.read(node.typeAnnotation)) : this.read(node.typeAnnotation);
      case 'TSIndexedAccessType':
        return indexed(this.read(node.objectType), this.read(node.indexType));
      case 'TSConditionalType': {
        const holds = extendsRoughly(this.read(node.checkType), this.read(node.extendsType));
        return this.read(holds ? node.trueType : node.falseType);
      }
      case 'TSTypeQuery':
        return this.valueOf(this.#scope.resolve(node.exprName));
      case 'TSImportType': {
        const module = this.#scope.imported(node.source.value);
        const declared = node.qualifier && module?.resolve(node.qualifier, (name) => module.exported(name));
        return this.#declaredType(declared ?? [], this.#readAll(node.typeArguments)) ?? UNREAD;
      }
      case 'TSTypeReference':
        return this.#namedType(node.typeName, node.typeArguments);
      default:
        return KEYWORDS[node.type] ?? UNREAD;
    }
  }

  /** The type of an expression, where that is plain to see. */
  infer(node: Node | null | undefined): Shape {
    switch (node?.type) {
      case 'Literal':
        return (
          ({ number: NUMBER, string: STRING, boolean: BOOLEAN } as Record<string, Shape>)[typeof node.value] ?? ANY
        );
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
        return objectShape(() => ({ calls: readSignatures([node], this) }));
      case 'ObjectExpression':
        return objectShape(() => readMembers(node.properties, this));
      case 'NewExpression':
        return this.#namedType(node.callee, node.typeArguments);
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
        return this.read(node.typeAnnotation);
      case 'Identifier':
        return this.valueOf(this.#scope.resolve(node));
      default:
        return ANY;
    }
  }

  /** The type of a declared class, function or variable. */
  valueOf(declared: Declared[]): Shape {
    const functions = declared.filter(({ node }) => /^(FunctionDeclaration|TSDeclareFunction)$/.test(node?.type ?? ''));
    if (functions.length > 0) {
      const nodes = functions.map(({ node }) => node!);
      return objectShape(() => ({ calls: readSignatures(nodes, this.#enter(functions[0]!)) }));
    }
    if (declared.some(({ node }) => isClass(node)))
      return objectShape(() => ({ constructs: this.#constructors(declared) }), undefined, true);
    const variable = declared.find(({ node }) => /Declarator$|Expression$/.test(node?.type ?? ''));
    if (variable === undefined || this.#expanding.includes(variable.node!)) return UNREAD;
    const [node, reader] = [variable.node!, this.#enter(variable)];
    if (node.type !== 'VariableDeclarator') return reader.infer(node);
    if (isClass(node.init ?? undefined)) return this.valueOf([{ node: node.init!, scope: variable.scope }]);
    return node.id.typeAnnotation ? reader.read(node.id.typeAnnotation) : reader.infer(node.init);
  }

  /** What is declared inside a function sees its type parameters. */
  #enter({ scope, node }: Declared): TypeReader {
    return new TypeReader(scope, scope === this.#scope ? this.#bound : undefined, [...this.#expanding, node!]);
  }

  #readAll(types: TSTypeParameterInstantiation | null | undefined): Shape[] {
    return types?.params.map((type) => this.read(type)) ?? [];
  }

  #namedType(name: Node, types: TSTypeParameterInstantiation | null | undefined): Shape {
    const [text, given] = [nameOf(name) ?? '', this.#readAll(types)];
    return this.#bound.get(text) ?? this.#declaredType(this.#scope.resolve(name), given) ?? builtInType(text, given);
  }

  #declaredType(declared: Declared[], given: Shape[]): Shape | undefined {
    for (const each of declared) {
      const { node } = each;
      if (node?.type === 'TSTypeAliasDeclaration') {
        if (this.#expanding.includes(node)) return UNREAD;
        const shape = this.#enter(each).bind(node.typeParameters, given).reader.read(node.typeAnnotation);
        const isSpelledOut = /^TS(TypeLiteral|FunctionType|IntersectionType)$/.test(node.typeAnnotation.type);
        return shape.kind === 'object' && isSpelledOut ? { ...shape, name: shape.name ?? node.id.name } : shape;
      }
      if (node?.type === 'TSEnumDeclaration') {
        const texts = node.body.members.map(({ initializer }, index) =>
          initializer?.type === 'Literal' ? initializer.raw! : String(index),
        );
        return { kind: 'literal', texts, isEnum: true };
      }
    }
    const parts = declared.filter(({ node }) => isClass(node) || node?.type === 'TSInterfaceDeclaration');
    if (parts.length === 0) return undefined;
    const bodies = (): Body[] => parts.flatMap((part) => new TypeReader(part.scope).#bodies(part.node!, given));
    const { id } = parts[0]!.node as Class;
    const hasClass = parts.some(({ node }) => isClass(node));
    return objectShape(() => mergeBodies(bodies()), id?.name, hasClass);
  }

  /** Its own members, and then those that it inherits. */
  #bodies(node: Node, given: Shape[]): Body[] {
    if (!isClass(node) && node.type !== 'TSInterfaceDeclaration') return [];
    const { reader } = this.bind(node.typeParameters, given);
    const bases = isClass(node)
      ? [node.superClass ?? []].flat().map((base) => reader.#namedType(base, node.superTypeArguments))
      : node.extends.map((base) => reader.#namedType(base.expression, base.typeArguments));
    const inherited = bases.map((base) => (base.kind === 'object' ? base.body() : bodyOf(UNREAD)));
    return [readMembers(node.body.body, reader), ...inherited];
  }

  #constructors(declared: Declared[], given?: Shape[]): Signature[] {
    const found = declared.find(({ node }) => isClass(node));
    const node = found?.node as Class | undefined;
    if (node === undefined) return [];
    const { reader, chosen } = new TypeReader(found!.scope).bind(node.typeParameters, given);
    const all = node.typeParameters?.params.map(({ name }) => reader.#bound.get(name.name)!) ?? [];
    const own = node.body.body.filter((each) => each.type === 'MethodDefinition' && each.kind === 'constructor');
    if (
      !given &&
      (node.abstract || own.some((each) => 'accessibility' in each && (each.accessibility ?? 'public') !== 'public'))
    )
      return [];
    const signatures =
      own.length > 0
        ? readSignatures(own, reader)
        : node.superClass
          ? this.#constructors(found!.scope.resolve(node.superClass), reader.#readAll(node.superTypeArguments))
          : [];
    const returns = this.#declaredType(declared, all)!;
    const lists = signatures.length > 0 ? signatures.map(({ parameters }) => parameters) : [[]];
    return lists.map((parameters) => ({ parameters, returns, typeArguments: chosen }));
  }
}
