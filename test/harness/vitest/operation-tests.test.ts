import { expect, type TestAPI, vi } from 'vitest';
import { testExceptionSafety } from '../../../harness/vitest/operation-tests.js';
import { pointless, stack, unsafe } from './stacks.js';

const registered = vi.hoisted(() => new Map<string, (context: object) => Promise<void>>());

// The tests that it registers are run by hand here, since some must fail. A real runner has them end to end.
vi.mock('vitest', async (original) => {
  const vitest = await original<typeof import('vitest')>();
  const register = (title: string, _options: object, body: () => Promise<void>) => registered.set(title, body);
  return { ...vitest, describe: (_name: string, body: () => void) => body(), test: register };
});

const { test } = await vi.importActual<{ test: TestAPI }>('vitest');

async function outcomes(...args: Parameters<typeof testExceptionSafety>) {
  registered.clear();
  testExceptionSafety(...args);
  const seen: Record<string, string> = {};
  const skip = () => {
    throw new Error('skipped');
  };
  for (const [title, body] of registered) {
    const running = body({ signal: new AbortController().signal, expect, skip });
    seen[title] = await running.then(() => 'passed').catch((error) => error.message);
  }
  return seen;
}

test('each operation gets a test with its own verdict', async () => {
  expect(await outcomes(unsafe, { seed: 1, runs: 10 })).toEqual({
    'push keeps its strong guarantee': 'passed',
    'size keeps its strong guarantee': 'skipped',
    'pop keeps its strong guarantee': expect.stringContaining('safe › pop'),
  });
});

test('only the chosen operations get one', async () => {
  expect(await outcomes(unsafe.guarantee('basic'), { seed: 1, runs: 10, operations: ['pop'] })).toEqual({
    'pop keeps its basic guarantee': 'passed',
  });
});

test('a check that cannot judge fails, and is not skipped', async () => {
  expect(await outcomes(pointless, { runs: 2 })).toEqual({
    'size keeps its strong guarantee': expect.stringContaining('no fault point'),
  });
});

test.for([
  [stack('empty'), {}, 'operation'],
  [unsafe, { runs: -1 }, '"runs"'],
  [unsafe, { operations: ['peek'] }, 'peek'],
] as const)('mistake %# gets one failing test', async ([target, options, message]) => {
  expect(await outcomes(target, options)).toEqual({ 'can be checked': expect.stringContaining(message) });
});
