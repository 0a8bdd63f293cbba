import type { Node } from 'oxc-parser';
import { bare, childrenOf, type FunctionNode, isFunction } from './parse.js';

/** What the transform knows of the code around a node. */
export interface Scope {
  /** The nearest function that has a name. */
  readonly name: string | undefined;
  readonly className: string | undefined;
  /** `top` is outside every function; `load` is in a function that runs as the file loads, such as a UMD wrapper. */
  readonly runs: 'top' | 'load' | 'later';
  /** The variables that die with the call. */
  readonly locals: ReadonlySet<string>;
  /** The parameters of the nearest function that is not a callback. */
  readonly parameters: ReadonlySet<string>;
  readonly inWith: boolean;
}

export const TOP: Scope = {
  name: undefined,
  className: undefined,
  runs: 'top',
  locals: new Set(),
  parameters: new Set(),
  inWith: false,
};

export function enterFunction(outer: Scope, node: FunctionNode, parent: Node, name: string | undefined): Scope {
  const parameters = node.params.flatMap(targetsOf).flatMap((target) => nameOf(target));
  const locals = [...parameters, ...declaredIn(node)];
  const call = parent.type === 'CallExpression' || parent.type === 'NewExpression' ? parent : undefined;
  if (call && outer.runs === 'later') {
    const inherited = [...outer.parameters].filter((parameter) => !locals.includes(parameter));
    return { ...outer, locals: new Set([...outer.locals, ...locals]), parameters: new Set(inherited) };
  }
  const runs = call && isFunction(bare(call.callee)) ? 'load' : 'later';
  return { ...outer, name: name ?? outer.name, runs, locals: new Set(locals), parameters: new Set(parameters) };
}

/** The variables and fields that a pattern assigns to. */
export function targetsOf(pattern: Node | null): Node[] {
  if (pattern === null) return [];
  const node = bare(pattern);
  switch (node.type) {
    case 'ArrayPattern':
      return node.elements.flatMap(targetsOf);
    case 'ObjectPattern':
      return node.properties.flatMap(targetsOf);
    case 'Property':
      return targetsOf(node.value);
    case 'AssignmentPattern':
      return targetsOf(node.left);
    case 'RestElement':
      return targetsOf(node.argument);
    case 'TSParameterProperty':
      return targetsOf(node.parameter);
    default:
      return [node];
  }
}

function nameOf(node: Node): string[] {
  return node.type === 'Identifier' ? [node.name] : [];
}

function declaredIn(parent: Node): string[] {
  return childrenOf(parent).flatMap((node) => {
    if (isFunction(node)) return [];
    const pattern = node.type === 'VariableDeclarator' ? node.id : node.type === 'CatchClause' ? node.param : null;
    return [...targetsOf(pattern).flatMap(nameOf), ...declaredIn(node)];
  });
}
