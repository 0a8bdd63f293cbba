import type { Report } from '../base/result.js';
import type { Outcome } from '../scan/check-drafts.js';
import { type Scan, scanModules } from '../scan/scan-modules.js';
import { tell } from './progress.js';
import type { Terminal } from './terminal.js';
import { underControl } from './under-control.js';

/** A scan with progress on the terminal, which Ctrl-C aborts. */
export async function scanUnderControl(
  scan: Omit<Scan, 'tell'>,
  terminal: Terminal,
): Promise<Outcome & { report: Report }> {
  let outcome!: Outcome;
  const report = await underControl(terminal, async (control) => {
    outcome = await scanModules({ ...scan, tell: (line) => tell(terminal, line) }, control);
    return outcome.checked.map(({ result }) => result);
  });
  return { ...outcome, report };
}
