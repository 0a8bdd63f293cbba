import { expect, test, vi } from 'vitest';
import '../../../harness/vitest/index.js';
import { match } from '../../../harness/runners/matcher.js';
import { pointless, safe, stack, unsafe } from './stacks.js';

const options = { seed: 1, runs: 10 };

test('passes a safe target, and with .not an unsafe one', async () => {
  await expect(safe).toBeExceptionSafe(options);
  await expect(unsafe).not.toBeExceptionSafe(options);
});

test('fails an unsafe target with the report', async () => {
  await expect(expect(unsafe).toBeExceptionSafe(options)).rejects.toThrow(/safe › pop[^]*push\(0\)[^]*seed: 1/);
});

test('with .not, fails a safe target', async () => {
  await expect(expect(safe).not.toBeExceptionSafe(options)).rejects.toThrow('Expected a violation, but none was found');
});

test.for([
  ['no fault point', pointless, options, 'no fault point'],
  ['a wrong option', unsafe, { runs: 0 }, '"runs"'],
  ['an aborted signal', unsafe, { signal: AbortSignal.abort() }, 'could not be judged'],
  ['no target', { name: 'stack' }, options, 'toBeExceptionSafe needs a target'],
] as const)('fails both ways with %s', async ([, received, given, message]) => {
  await expect(expect(received).toBeExceptionSafe(given)).rejects.toThrow(message);
  await expect(expect(received).not.toBeExceptionSafe(given)).rejects.toThrow(message);
});

test('a check is stopped when its test ends', async () => {
  let end = async (_cure: string) => {};
  const checking = match(safe, { time: '1h' }, (given) => (end = given)).catch((error) => error);
  await expect(end('The cure.')).rejects.toThrow('The test ended before its check did. The cure.');
  expect(await checking).toBeInstanceOf(Error);
});

test('an operation that waits for a fake timer gets a hint', async ({ onTestFinished }) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const sleeper = stack('sleeper').operation('sleep', [], () => new Promise((resolve) => setTimeout(resolve, 10)));
  await expect(expect(sleeper).toBeExceptionSafe({ ...options, timeout: 100 })).rejects.toThrow(
    /sleep\(\) .*settle.* \(fake timers are on, and the check does not advance them\)/,
  );
});
