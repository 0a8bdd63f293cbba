import type { Result, Violation } from '../../harness/base/result.js';

/** A line that a plain script has printed. */
export interface Confirmation {
  target: string;
  operation: string;
  seen: string;
  script: string;
}

export interface Row {
  field: string;
  /** The module and the export, as the plain scripts name them. */
  name: string;
  result: Result;
  /** One for each violated operation. */
  findings: { witness: Violation; confirmation: Confirmation }[];
}

const length = ({ steps, later }: Violation): number => steps.length + later.length;
const isRepeated = ({ fault }: Violation): number => Number(fault !== undefined && fault.schedule !== 'once');
const plainestFirst = (a: Violation, b: Violation): number => isRepeated(a) - isRepeated(b) || length(a) - length(b);

/** The harness and the plain scripts must agree on which operations are violated. */
export function rowsOf(scanned: [field: string, result: Result][], confirmations: Confirmation[]): Row[] {
  const disagreements: string[] = [];
  const unused = new Set(confirmations);
  const rows = scanned.map(([field, result]): Row => {
    const name = `${result.scanned!.module} ${result.scanned!.export}`;
    const findings = Object.keys(result.operations).flatMap((operation) => {
      const [witness] = result.violations.filter((each) => each.operation === operation).sort(plainestFirst);
      const confirmation = confirmations.find((each) => each.target === name && each.operation === operation);
      if (witness && confirmation && unused.delete(confirmation)) return { witness, confirmation };
      if (witness) disagreements.push(`${name} › ${operation} is violated, but no script in confirm/ shows it.`);
      return [];
    });
    return { field, name, result, findings };
  });
  for (const { target, operation, script } of unused)
    disagreements.push(`${target} › ${operation} is damaged in ${script}, but scan passed it.`);
  if (disagreements.length > 0) throw new Error(disagreements.join('\n'));
  return rows;
}
