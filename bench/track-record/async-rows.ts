import type { Result, Violation } from '../../harness/base/result.js';
import type { Confirmation } from './confirmations.js';
import { lengthOf, packageOf } from './rows.js';

export interface AsyncRow {
  target: string;
  package: string;
  version: string;
  spec: string;
  faults: number;
  /** One for each site whose failure breaks a rule. */
  findings: { site: string; witness: Violation; confirmation: Confirmation }[];
}

/** Of two failures, the second is the one that was not handled. */
const siteOf = ({ site, fault }: Violation): string => fault?.secondSite ?? site;

/** One row for each target. The harness and the plain scripts must agree on the sites whose failure breaks a rule. */
export function asyncRowsOf(results: Result[], confirmations: Confirmation[]): AsyncRow[] {
  const rows = results.map(({ target, file: spec = '', faults, violations }): AsyncRow => {
    const shortestFirst = violations.toSorted(
      (a, b) =>
        lengthOf(a) - lengthOf(b) || Number(a.fault?.schedule === 'pair') - Number(b.fault?.schedule === 'pair'),
    );
    const findings = [...new Set(violations.map(siteOf))].sort().map((site) => {
      const confirmation = confirmations.find((each) => each.target === target && each.about === site);
      if (!confirmation)
        throw new Error(`${target} › ${site} breaks a rule, but no script in confirm/async/ shows it.`);
      return { site, witness: shortestFirst.find((each) => siteOf(each) === site)!, confirmation };
    });
    return { target, ...packageOf(target), spec, faults, findings };
  });
  const shown = new Set(rows.flatMap(({ findings }) => findings.map(({ confirmation }) => confirmation)));
  const missed = confirmations.find((each) => !shown.has(each));
  if (missed)
    throw new Error(`${missed.target} › ${missed.about} breaks a rule in ${missed.script}, but was not reported.`);
  return rows;
}
