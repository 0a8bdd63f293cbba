import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { wantsColor } from '../../../harness/cli/terminal.js';
import { underControl } from '../../../harness/cli/under-control.js';
import { fakeTerminal } from './fake-terminal.js';

const TERM = 'xterm-256color';
const progress = { target: 'heap', scenarios: 3, runs: 100, faults: 1200, violations: 1 };

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test.for([
  [true, { TERM }, true],
  [true, { TERM, NO_COLOR: '1' }, false],
  [true, { TERM: 'dumb' }, false],
  [false, { TERM }, false],
  [false, { FORCE_COLOR: '1' }, true],
  [true, { TERM, FORCE_COLOR: '0' }, false],
] as const)('terminal: %s, %j: colour is %s', ([isTTY, env, color]) => {
  expect(wantsColor(fakeTerminal({ isTTY, env }))).toBe(color);
});

test('progress is redrawn at a calm pace, and erased at the end', async () => {
  const terminal = fakeTerminal({ isTTY: true });
  await underControl(terminal, async ({ onProgress }) => {
    onProgress!(progress);
    onProgress!({ ...progress, scenarios: 4 });
    vi.advanceTimersByTime(100);
    onProgress!({ ...progress, scenarios: 5, runs: undefined });
    return [];
  });
  expect(terminal.written.stderr.match(/heap: [\w ,/]+/g)).toEqual([
    'heap: 3/100 scenarios, 1,200 faults, 1 violation',
    'heap: 5 scenarios, 1,200 faults, 1 violation',
  ]);
  expect(terminal.written.stderr.endsWith('\r\u001B[2K')).toBe(true);
});

test('a log gets no progress, and no signal handler is left behind', async () => {
  const terminal = fakeTerminal();
  await underControl(terminal, async ({ onProgress }) => (onProgress!(progress), []));
  expect(terminal.written).toEqual({ stdout: '', stderr: '' });
  expect(terminal.signals.eventNames()).toEqual([]);
});

test('Ctrl-C aborts the search, its echo does nothing, and a second press quits', async () => {
  const terminal = fakeTerminal();
  const press = () => terminal.signals.emit('SIGINT', 'SIGINT');
  await underControl(terminal, async ({ signal }) => {
    press();
    press();
    expect(signal!.aborted).toBe(true);
    expect(terminal.exit).not.toHaveBeenCalled();
    vi.advanceTimersByTime(1000);
    press();
    return [];
  });
  expect(terminal.exit).toHaveBeenCalledExactlyOnceWith(130);
});
