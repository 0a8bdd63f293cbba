import type { AsyncRow } from './async-rows.js';
import { code, distinct, folded, link, number, table, titleOf, witnessText } from './markdown.js';

const packagesOf = (rows: AsyncRow[]): number => distinct(rows.map((row) => row.package)).length;
const nameOf = ({ target, version }: AsyncRow): string => `${target} ${version}`;

export function asyncSection(rows: AsyncRow[]): string {
  const broken = rows.filter(({ findings }) => findings.length > 0);
  const overview = distinct(rows.map(({ spec }) => spec))
    .sort()
    .map((spec) => {
      const own = rows.filter((row) => row.spec === spec);
      const names = (isBroken: boolean): string =>
        own
          .filter((row) => broken.includes(row) === isBroken)
          .map(nameOf)
          .join(', ');
      return [
        `[${titleOf(spec)}](../${spec})`,
        names(false),
        names(true),
        number(own.reduce((sum, row) => sum + row.faults, 0)),
      ];
    });
  const findings = broken.flatMap(({ target, findings: own }) => own.map((each) => ({ target, ...each })));
  return [
    '## Limiters, pools, memoizers, stores and file writers',
    `Of ${packagesOf(rows)} packages, ${packagesOf(broken)} break a rule of their [maker](async-targets.md), or leave a file that is neither the old nor the new
one. Each is checked with the options that its spec shows, and others may behave differently.`,
    table(['Spec', 'No rule broken', 'A rule broken', 'Faults'], overview),
    table(
      ['Package', 'What fails', 'What a plain script saw'],
      findings.map(({ target, site, confirmation }) => [target, code(site), confirmation.seen]),
    ),
    folded(
      'The shortest witness and the script of each',
      table(
        ['Package', 'Shortest witness', 'Script'],
        findings.map(({ target, witness, confirmation }) => [target, witnessText(witness), link(confirmation.script)]),
      ),
    ),
  ].join('\n\n');
}
