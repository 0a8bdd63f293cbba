import type { Replay, Result, Settings, StoredStep, Violation } from '../harness/base/result.js';
import { escapeUnprintable } from './describe/printable.js';
import { identityText, trace } from './describe/violation.js';

const NEEDS_PLUGIN = '// Found in instrumented code: run it with panic-check/vitest/plugin, on the same files.';

/**
 * The source of a vitest test that fails until the violation is fixed.
 * It imports the target from beside itself, so it belongs in the folder of the spec file.
 */
export function regressionTest(result: Result, violation: Violation): string {
  const steps = trace(violation).map(({ text, note }) => `  //   ${text}${note ? `  ← ${note}` : ''}`);
  const name = `${result.target} › ${violation.operation} keeps its ${violation.claimed} guarantee`;
  return [
    "import { assertFixed } from 'panic-check';",
    "import { test } from 'vitest';",
    ...importLines(result),
    '',
    ...(result.sites ? [NEEDS_PLUGIN] : []),
    `test(${literal(name)}, async () => {`,
    `  // ${identityText(violation)}`,
    ...steps,
    '  await assertFixed(target, {',
    ...replayFields(violation.replay).map((line) => `    ${line}`),
    `  }${optionsArgument(result.settings)});`,
    '});',
    '',
  ].join('\n');
}

function importLines({ file, target, export: exported = 'default' }: Result): string[] {
  if (file === undefined) return [`// Import the target ${literal(target)} here, as \`target\`.`];
  const path = literal(`./${file.slice(file.lastIndexOf('/') + 1).replace(/\.([cm]?)ts$/, '.$1js')}`);
  const [, array, index] = /^(.*)(\[\d+\])$/s.exec(exported) ?? [];
  if (array === undefined) return [`import ${importClause(exported, 'target')} from ${path};`];
  return [`import ${importClause(array, 'targets')} from ${path};`, '', `const target = targets${index};`];
}

function importClause(name: string, local: string): string {
  if (name === 'default') return local;
  if (name === local) return `{ ${local} }`;
  return `{ ${/^[A-Za-z_$][\w$]*$/.test(name) ? name : literal(name)} as ${local} }`;
}

/** A verdict on a hang or on a late effect depends on how long the check waited. */
function optionsArgument({ timeout, settle, clock, ids }: Settings): string {
  const set = Object.entries({ timeout, settle, clock: clock && literal(clock), ids: ids && literal(ids) }).filter(
    ([, value]) => value !== undefined,
  );
  return set.length === 0 ? '' : `, { ${set.map(([name, value]) => `${name}: ${value}`).join(', ')} }`;
}

function replayFields({ random, schedule, limited, overlap, now, steps, later, instrumented }: Replay): string[] {
  return [
    `random: ${random},`,
    `schedule: ${literal(schedule)},`,
    ...(limited ? ['limited: true,'] : []),
    ...(overlap
      ? [`overlap: { calls: ${overlap.calls}, limit: ${overlap.limit}, choices: [${overlap.choices.join(', ')}] },`]
      : []),
    ...(now === undefined ? [] : [`now: ${now},`]),
    ...(instrumented ? ['instrumented: true,'] : []),
    ...listField('steps', steps),
    ...listField('later', later),
  ];
}

function listField(name: string, steps: StoredStep[]): string[] {
  if (steps.length === 0) return [`${name}: [],`];
  return [`${name}: [`, ...steps.map((step) => `  ${stepLiteral(step)},`), '],'];
}

function stepLiteral({ operation, args, random }: StoredStep): string {
  const stored = args.map((arg) =>
    'value' in arg
      ? `{ value: ${literal(arg.value)} }`
      : `{ seed: ${arg.seed}, bias: ${arg.bias}, shrinks: [${arg.shrinks.join(', ')}] }`,
  );
  return `{ operation: ${literal(operation)}, args: [${stored.join(', ')}], random: ${random} }`;
}

function literal(text: string): string {
  return `'${escapeUnprintable(text.replace(/['\\]/g, '\\$&'))}'`;
}
