import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Grade, Result, Violation, ViolationKind } from '../../harness/base/result.js';
import type { Confirmation } from './confirmations.js';
import { ROOT } from './run-command.js';

export interface Row {
  target: string;
  package: string;
  version: string;
  spec: string;
  operation: string;
  grade: Grade;
  faults: number;
  witness?: Violation;
  confirmation?: Confirmation;
}

/** The kinds that rule out `strong` or `atomic` only, and so do not show that anything is corrupt. */
const MILD = new Set<ViolationKind>(['changed', 'diverged', 'swallowed']);

const manifest = (folder: string): { version: string; devDependencies: Record<string, string> } =>
  JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));

export function packageOf(target: string): { package: string; version: string } {
  const [name = ''] = target.split(' ');
  const pinned = manifest('.').devDependencies[name];
  if (pinned === undefined)
    throw new Error(`"${name}" is not in package.json. Start a target's name with its package.`);
  const { version } = manifest(join('node_modules', name));
  if (version === pinned) return { package: name, version };
  throw new Error(`${name} ${version} is installed, but package.json asks for ${pinned}. Pin it, and run npm ci.`);
}

export const lengthOf = ({ steps, later }: Violation): number => steps.length + later.length;

function shortestWitness({ violations }: Result, operation: string, grade: Grade): Violation | undefined {
  return violations
    .filter((violation) => violation.operation === operation && !(grade === 'none' && MILD.has(violation.kind)))
    .sort((a, b) => lengthOf(a) - lengthOf(b))[0];
}

/** One row for each operation that can fail. The harness and the plain scripts must agree on which are corrupt. */
export function rowsOf(results: Result[], confirmations: Confirmation[]): Row[] {
  const rows = results.flatMap((result) => {
    const { target, file: spec = '' } = result;
    return Object.entries(result.operations).map(([operation, { observed: grade, faults }]): Row => {
      const witness = shortestWitness(result, operation, grade);
      const confirmation = confirmations.find((each) => each.target === target && each.about === operation);
      return { target, ...packageOf(target), spec, operation, grade, faults, witness, confirmation };
    });
  });
  const unconfirmed = rows.filter(({ grade, confirmation }) => grade === 'none' && !confirmation);
  const missed = confirmations.filter((each) => !rows.some((row) => row.confirmation === each && row.grade === 'none'));
  const disagreements = [
    ...unconfirmed.map((row) => `${row.target} › ${row.operation} is corrupt, but no script in confirm/ shows it.`),
    ...missed.map((each) => `${each.target} › ${each.about} is corrupt in ${each.script}, but was not graded so.`),
  ];
  if (disagreements.length > 0) throw new Error(disagreements.join('\n'));
  return rows.filter(({ grade }) => grade !== 'untested');
}
