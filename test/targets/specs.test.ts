import { check } from 'panic-check';
import { describe, expect, test } from 'vitest';
import { isTarget } from '../../harness/describe/description.js';

// The two modules that use the disk have tests of their own for this.
const SPECS = import.meta.glob(['../../targets/**/*.panic.ts', '!**/{file-transaction,ref-store}/*'], { eager: true });
const TARGETS = Object.values(SPECS).flatMap((exports) => Object.values(exports).filter(isTarget));

describe('the specs of the reference modules', () => {
  test('there are at least 17', () => {
    expect(TARGETS.length).toBeGreaterThanOrEqual(17);
  });

  test.each(TARGETS.map((target) => [target.name, target]))('%s holds under faults', async (_name, target) => {
    const { error, violations, status, gaps, faults } = await check(target, { seed: 1 });
    expect({ error, violations, gaps, status }).toEqual({ violations: [], gaps: [], status: 'passed' });
    expect(faults).toBeGreaterThan(0);
  });
});
