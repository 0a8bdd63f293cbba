import type { Grade } from '../../harness/base/result.js';
import { code, distinct, folded, link, number, table, titleOf, witnessText } from './markdown.js';
import type { Row } from './rows.js';

const GRADES: Grade[] = ['strong', 'atomic', 'basic', 'none'];

const gradeText = (grade: Grade): string => (grade === 'none' ? '**corrupt**' : grade);
const packagesOf = (rows: Row[]): number => distinct(rows.map((row) => row.package)).length;
const specsOf = (rows: Row[]): string[] => distinct(rows.map(({ spec }) => spec)).sort();

function overview(rows: Row[]): string {
  const bySpec = specsOf(rows).flatMap((spec) => rows.filter((row) => row.spec === spec));
  const cells = distinct(bySpec.map(({ target }) => target)).map((target) => {
    const own = rows.filter((row) => row.target === target);
    const graded = (grade: Grade): string =>
      own.flatMap((row) => (row.grade === grade ? code(row.operation) : [])).join(', ');
    return [`${target} ${own[0]!.version}`, ...GRADES.map(graded)];
  });
  return table(['Package', ...GRADES.map(gradeText)], cells);
}

function witnesses(spec: string, rows: Row[]): string {
  const cells = rows
    .filter((row) => row.spec === spec)
    .map(({ target, version, operation, grade, faults, witness }) => [
      target,
      version,
      code(operation),
      gradeText(grade),
      number(faults),
      witness ? witnessText(witness) : '',
    ]);
  return folded(
    `${titleOf(spec)}: the shortest witnesses`,
    `Spec: ${link(spec)}.`,
    table(['Package', 'Version', 'Operation', 'Grade', 'Faults', 'Shortest witness'], cells),
  );
}

function confirmations(rows: Row[]): string {
  const cells = rows.flatMap(({ target, operation, confirmation }) =>
    confirmation ? [[target, code(operation), confirmation.seen, link(confirmation.script)]] : [],
  );
  return folded('What the plain scripts saw', table(['Package', 'Operation', 'What the script saw', 'Script'], cells));
}

export function containerSection(rows: Row[]): string {
  const corrupt = rows.filter(({ grade }) => grade === 'none');
  const strong = rows.filter(({ grade }) => grade === 'strong');
  return `## Containers

Of ${rows.length} operations in ${packagesOf(rows)} packages that call a comparator, a key's \`hashCode\` or an eviction listener, ${strong.length} leave the
container as it was when that throws, and ${corrupt.length}, in ${packagesOf(corrupt)} of the packages, can leave it corrupt. Operations have the names that
the [makers](targets.md) give them, so \`add\` may be a package's \`insert\`.

${overview(rows)}

| Grade | After the throw |
| --- | --- |
| strong | The container is as it was. |
| atomic | It is as it was, or as if the call had succeeded. |
| basic | It works, and may hold part of the change. |
| **corrupt** | It has lost an item, its order, size or lookups are wrong, it exceeds its bound, or later calls fail. The JSON report says \`none\`. |

${[...specsOf(rows).map((spec) => witnesses(spec, rows)), confirmations(rows)].join('\n\n')}`;
}
