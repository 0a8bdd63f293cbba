import type { Function as FunctionNode, Node } from 'oxc-parser';
import { nameOf } from './scope.js';
import {
  alternativesOf,
  ANY,
  type Body,
  isCallable,
  isVague,
  type Member,
  objectShape,
  type Parameter,
  type Shape,
  type Signature,
  unionOf,
  VOID,
} from './shape.js';

/** What is needed here of a `TypeReader`. */
export interface Reader {
  read(node: Node | null | undefined): Shape;
  infer(node: Node | null | undefined): Shape;
  isInternal(node: Node): boolean;
  inside(statements: readonly Node[]): Reader;
  bind(declaration: FunctionNode['typeParameters']): { reader: Reader; chosen: Shape[] };
}

/** The fields that the nodes of parameters, or of members, have between them. */
interface Annotated {
  key?: Node;
  value?: Node | null;
  typeAnnotation?: Node | null;
  kind?: string;
  accessibility?: string | null;
  optional?: boolean;
  computed?: boolean;
  static?: boolean;
}

function readParameter(node: Node, reader: Reader): Parameter[] {
  if (node.type === 'TSParameterProperty') return readParameter(node.parameter, reader);
  if (node.type === 'AssignmentPattern') {
    const { name, shape } = readParameter(node.left, reader)[0]!;
    return [{ name, shape: isVague(shape) ? reader.infer(node.right) : shape, isOptional: true }];
  }
  const { typeAnnotation, optional = false } = node as Annotated;
  const shape = reader.read(typeAnnotation);
  if (node.type === 'RestElement') {
    const [list] = alternativesOf(shape) as [Shape];
    const parts = list.kind === 'tuple' ? list.parts : [list.kind === 'array' ? list.of : list];
    return parts.map((part) => ({ name: nameOf(node.argument) ?? 'value', shape: part, isOptional: false }));
  }
  const name = nameOf(node) ?? (node.type === 'ObjectPattern' ? 'options' : 'value');
  return name === 'this' ? [] : [{ name: name.replace(/^_+|_+$/g, ''), shape, isOptional: optional }];
}

function readParameters(nodes: Node[], reader: Reader): Parameter[] {
  const parameters: Parameter[] = [];
  for (const node of nodes) {
    // A rest parameter after a function is mostly handed on to it.
    if (node.type === 'RestElement' && parameters.some(({ shape }) => isCallable(shape))) break;
    parameters.push(...readParameter(node, reader));
  }
  return parameters;
}

/** What a function with no annotation returns, as a factory returns an object literal. */
function inferResult({ body, async }: FunctionNode, reader: Reader): Shape {
  const statements = body?.type === 'BlockStatement' ? body.body : undefined;
  const last = statements?.findLast((statement) => statement.type === 'ReturnStatement');
  const shape = statements ? (last ? reader.inside(statements).infer(last.argument) : ANY) : reader.infer(body);
  return async ? { kind: 'promise', of: shape } : shape;
}

/** The overloads of a function. Where there are any, the implementation is not among them. */
export function readSignatures(nodes: Node[], outer: Reader): Signature[] {
  const all = nodes.map((node) => ('value' in node ? node.value : node) as FunctionNode);
  const overloads = all.filter(({ body }) => !body);
  return (overloads.length > 0 ? overloads : all).map((node) => {
    const { reader, chosen } = outer.bind(node.typeParameters);
    return {
      parameters: readParameters(node.params, reader),
      returns: node.returnType ? reader.read(node.returnType) : inferResult(node, reader),
      typeArguments: chosen,
    };
  });
}

function readMember(name: string, nodes: (Node & Annotated)[], reader: Reader): Member {
  const [{ type, kind, value, typeAnnotation, accessibility, optional = false }] = nodes as [Node & Annotated];
  const isAccessor = kind === 'get' || kind === 'set';
  const shape = isAccessor
    ? ANY
    : /Method/.test(type)
      ? objectShape(() => ({ calls: readSignatures(nodes, reader) }))
      : typeAnnotation
        ? reader.read(typeAnnotation)
        : reader.infer(value);
  const given = unionOf(alternativesOf(shape).filter((part) => part !== VOID));
  return {
    name,
    shape: optional ? given : shape,
    isOptional: optional,
    isPublic: (accessibility ?? 'public') === 'public' && !reader.isInternal(nodes[0]!),
  };
}

/** The body of a class, an interface or an object literal. */
export function readMembers(nodes: readonly Node[], reader: Reader): Body {
  const byName = new Map<string, (Node & Annotated)[]>();
  for (const node of nodes as (Node & Annotated)[]) {
    const name = node.key && !node.computed && !node.static && node.kind !== 'constructor' && nameOf(node.key);
    if (name) byName.set(name, [...(byName.get(name) ?? []), node]);
  }
  const signatures = (wanted: string): Signature[] =>
    readSignatures(
      nodes.filter(({ type }) => type === wanted),
      reader,
    );
  return {
    members: [...byName].map(([name, overloads]) => readMember(name, overloads, reader)),
    calls: signatures('TSCallSignatureDeclaration'),
    constructs: signatures('TSConstructSignatureDeclaration'),
    isOpen: nodes.some(({ type }) => type === 'SpreadElement'),
  };
}
