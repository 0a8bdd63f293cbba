// esbuild compiles decorators, but has no `emitDecoratorMetadata`. So the metadata is written as one more decorator.
import { createRequire } from 'node:module';
import type { Class, ClassElement, Decorator, ParamPattern, TSTypeAnnotation } from 'oxc-parser';
import { RuntimeTypes, TYPE_HELPER } from './runtime-types.js';
import type { CompilerOptions } from './tsconfig.js';

const DECORATOR = '__panicCheckMetadata';
const HELPER = `function ${DECORATOR}(entries) {
  return (target, key) => {
    for (const name in entries) Reflect.metadata?.('design:' + name, entries[name])(target, key);
  };
}`;

type Annotated = { typeAnnotation?: TSTypeAnnotation | null; decorators?: Decorator[] };

/** Nothing moves to another line, so the source needs no map. */
export function withMetadata(source: string, path: string, options: CompilerOptions): string {
  if (source.includes(DECORATOR)) return source;
  const { parseSync, Visitor } = createRequire(import.meta.url)('oxc-parser') as typeof import('oxc-parser');
  const { program, errors } = parseSync(path, source);
  // The compiler words them better.
  if (errors.length > 0) return source;
  const types = new RuntimeTypes(program, path, options.strictNullChecks ?? options.strict ?? false);
  const insertions: [position: number, text: string][] = [];

  // The last decorator runs first, and those of parameters before the others. Any of them may read the metadata.
  const addAfter = (own: Decorator[], parameters: ParamPattern[], entries: () => string): void => {
    const last = [...own, ...parameters.flatMap((parameter) => (parameter as Annotated).decorators ?? [])].at(-1);
    if (last) insertions.push([last.end, ` @${DECORATOR}({ ${entries()} }) `]);
  };
  const visit = ({ decorators, body: { body: members } }: Class): void => {
    for (const member of members) {
      if (
        member.type === 'PropertyDefinition' ||
        member.type === 'AccessorProperty' ||
        member.type === 'TSAbstractPropertyDefinition'
      ) {
        addAfter(member.decorators, [], () => `type: ${types.of(member.typeAnnotation?.typeAnnotation)}`);
      } else if (member.type === 'MethodDefinition' && member.value.body) {
        const own = member.kind === 'constructor' ? decorators : member.decorators;
        addAfter(own, member.value.params, () => entriesOf(member, types));
      }
    }
  };
  new Visitor({ ClassDeclaration: visit }).visit(program);
  if (insertions.length === 0) return source;

  const lastFirst = [...insertions, ...types.imports].sort(([a], [b]) => b - a);
  const written = lastFirst.reduce((text, [at, added]) => text.slice(0, at) + added + text.slice(at), source);
  return [written, HELPER, TYPE_HELPER].join('\n');
}

function entriesOf({ kind, value }: Extract<ClassElement, { kind: string }>, types: RuntimeTypes): string {
  const isThis = (parameter: ParamPattern): boolean => parameter.type === 'Identifier' && parameter.name === 'this';
  const parameters = value.params.filter((each) => !isThis(each)).map((each) => typeOfParameter(each, types));
  const returned = value.returnType?.typeAnnotation;
  if (kind === 'constructor') return `paramtypes: [${parameters.join()}]`;
  if (kind === 'get') return `type: ${types.of(returned)}, paramtypes: []`;
  if (kind === 'set') return `type: ${parameters[0]}, paramtypes: [${parameters[0]}]`;
  const result = returned ? types.of(returned) : value.async ? 'Promise' : 'void 0';
  return `type: Function, paramtypes: [${parameters.join()}], returntype: ${result}`;
}

function typeOfParameter(parameter: ParamPattern, types: RuntimeTypes): string {
  if (parameter.type === 'TSParameterProperty') return typeOfParameter(parameter.parameter, types);
  if (parameter.type === 'AssignmentPattern') return typeOfParameter(parameter.left, types);
  const type = (parameter as Annotated).typeAnnotation?.typeAnnotation;
  if (parameter.type !== 'RestElement') return types.of(type);
  return types.of(type?.type === 'TSArrayType' ? type.elementType : undefined);
}
