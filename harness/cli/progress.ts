import { count, number, printable } from '../../reports/describe/printable.js';
import type { Progress } from '../base/options.js';
import type { Terminal } from './terminal.js';

const REDRAW_MS = 100;
const ERASE_LINE = '\u001B[2K';
// With wrapping off, a line too wide for the window cannot leave a trail.
const NO_WRAP = '\u001B[?7l';
const WRAP = '\u001B[?7h';

/** One line on standard error that is drawn again in place. Silent unless that is a terminal. */
export class ProgressLine {
  readonly #terminal: Terminal;
  #drawnAt: number | undefined;

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  show({ target, scenarios, runs, faults, violations }: Progress): void {
    const { stderr, env } = this.#terminal;
    if (!stderr.isTTY || env.TERM === 'dumb') return;
    const now = performance.now();
    if (this.#drawnAt !== undefined && now - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = now;
    const done = runs === undefined ? count(scenarios, 'scenario') : `${number(scenarios)}/${count(runs, 'scenario')}`;
    const line = `${printable(target, 30)}: ${done}, ${count(faults, 'fault')}, ${count(violations, 'violation')}`;
    stderr.write(`${ERASE_LINE}${NO_WRAP}${line}${WRAP}\r`);
  }

  clear(): void {
    if (this.#drawnAt !== undefined) this.#terminal.stderr.write(ERASE_LINE);
    this.#drawnAt = undefined;
  }
}

/** A line of progress that stays, also in a log. */
export function tell({ stderr, env }: Terminal, line: string): void {
  stderr.write(`${stderr.isTTY && env.TERM !== 'dumb' ? ERASE_LINE : ''}${printable(line)}\n`);
}
