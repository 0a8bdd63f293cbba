import { readFileSync } from 'node:fs';
import { parseSync } from 'oxc-parser';
import { expect, test } from 'vitest';
import schema from '../../reports/report.schema.json' with { type: 'json' };

// Both sides are brought to one form: a primitive's name, or { values }, { array }, { record }, { fields }, { oneOf }.

const source = readFileSync(new URL('../../harness/base/result.ts', import.meta.url), 'utf8');
const declarations = new Map(
  parseSync('result.ts', source).program.body.map(({ declaration }) => [declaration.id.name, declaration]),
);

function ofType(node) {
  switch (node.type) {
    case 'TSStringKeyword':
    case 'TSNumberKeyword':
    case 'TSBooleanKeyword':
      return source.slice(node.start, node.end);
    case 'TSLiteralType':
      return { values: [node.literal.value] };
    case 'TSArrayType':
      return { array: ofType(node.elementType) };
    case 'TSUnionType': {
      const members = node.types.map(ofType);
      return members.every(({ values }) => values)
        ? { values: members.flatMap(({ values }) => values) }
        : { oneOf: members };
    }
    case 'TSTypeLiteral':
    case 'TSInterfaceBody': {
      const fields = (node.members ?? node.body).map(({ key, optional, typeAnnotation }) => [
        key.name + (optional ? '?' : ''),
        ofType(typeAnnotation.typeAnnotation),
      ]);
      return { fields: Object.fromEntries(fields) };
    }
    case 'TSTypeReference':
      return ofName(node.typeName.name, node.typeArguments?.params.map(ofType));
    default:
      throw new Error(`Teach this test about ${node.type}.`);
  }
}

function ofName(name, [first, second] = []) {
  if (name === 'Json') return 'any';
  if (name === 'Record') return { record: second };
  if (name === 'Exclude') return { values: first.values.filter((value) => !second.values.includes(value)) };
  const declaration = declarations.get(name);
  return ofType(declaration.body ?? declaration.typeAnnotation);
}

function ofSchema(node) {
  if (node === undefined) return 'any';
  if (node.$ref) return ofSchema(schema.definitions[node.$ref.split('/').at(-1)]);
  if (node.oneOf) return { oneOf: node.oneOf.map(ofSchema) };
  if (node.enum || 'const' in node) return { values: node.enum ?? [node.const] };
  if (node.type === 'array') return { array: ofSchema(node.items) };
  if (node.type !== 'object') return node.type === 'integer' ? 'number' : node.type;
  if (!node.properties) return { record: ofSchema(node.additionalProperties) };
  expect(Object.keys(node.properties)).toEqual(expect.arrayContaining(node.required));
  const fields = Object.entries(node.properties).map(([name, field]) => [
    name + (node.required.includes(name) ? '' : '?'),
    ofSchema(field),
  ]);
  return { fields: Object.fromEntries(fields) };
}

test('the schema and the Report type have the same fields, optional fields and values', () => {
  const type = ofName('Report');
  expect(type.fields.targets.array.fields.operations.record.fields['alwaysThrew?']).toBe('string');
  expect(ofSchema(schema)).toEqual(type);
});
