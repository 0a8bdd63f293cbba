import type { OperationResult, Report, Result, Step, Violation } from '../../harness/base/result.js';
import { toReport } from '../../reports/report.js';

export const step = (operation: string, ...args: Step['args']): Step => ({ operation, args });

export const throwSite = {
  file: 'node_modules/tinyqueue/index.js',
  line: 61,
  column: 11,
  function: 'TinyQueue._down',
  source: {
    firstLine: 59,
    lines: [
      '        bestChild = right;',
      '      }',
      '      if (compare(data[bestChild], item) >= 0) break;',
      '',
      '      data[pos] = data[bestChild];',
    ],
  },
};

export const write = {
  code: 'this.#count++',
  location: {
    file: 'src/ledger.ts',
    line: 12,
    column: 5,
    function: 'Ledger.add',
    source: { firstLine: 11, lines: ['  add(text) {', '    this.#count++;', '    this.#rows.push(JSON.parse(text));'] },
  },
};

export function violation(fields: Partial<Violation> = {}): Violation {
  const steps = fields.steps ?? [step('push', 0), step('push', 1), step('push', 2), step('pop')];
  const stored = steps.map(({ operation, args }, random) => ({
    operation,
    args: args.map((value) => ({ value: JSON.stringify([value]) })),
    random,
  }));
  return {
    operation: 'pop',
    kind: 'invariant',
    site: 'compare',
    message: 'invariant "drains in order" fails',
    claimed: 'strong',
    steps,
    later: [],
    fault: { schedule: 'once', failure: 'throw', call: 1, calls: 2 },
    outcome: 'threw Error: injected',
    stack: [throwSite],
    before: '[0, 1, 2]',
    after: '[2, 1]',
    differences: [],
    notes: [],
    replay: { random: 7, steps: stored, later: [], schedule: 'once' },
    found: { scenario: 3, steps: 9 },
    ...fields,
  };
}

export function operation(fields: Partial<OperationResult> = {}): OperationResult {
  return {
    claimed: 'strong',
    observed: 'strong',
    faults: 1200,
    ownThrows: 0,
    calls: 900,
    returned: 900,
    contradicted: ['poison'],
    points: [{ site: 'compare', call: 1, faults: 1200, violations: 0, observed: 'strong', contradicted: ['poison'] }],
    ...fields,
  };
}

export function passed(fields: Partial<Result> = {}): Result {
  return {
    target: 'heap',
    status: 'passed',
    seed: 1841,
    faults: 1200,
    scenarios: 100,
    steps: 2431,
    skipped: 0,
    operations: { push: operation() },
    violations: [],
    notes: [],
    settings: { runs: 100, steps: 40, schedules: ['once', 'persistent'] },
    file: 'specs/queue.panic.ts',
    export: 'default',
    ...fields,
  };
}

export function violated(violations = [violation()], fields: Partial<Result> = {}): Result {
  const contradicted: OperationResult['contradicted'] = ['strong', 'atomic', 'basic', 'poison'];
  const pop = operation({
    observed: 'none',
    faults: 34,
    contradicted,
    points: [
      { site: 'compare', call: 1, faults: 30, violations: 28, observed: 'none', contradicted },
      { site: 'compare', call: 2, faults: 4, violations: 0, observed: 'strong', contradicted: ['poison'] },
    ],
  });
  const operations = { push: operation(), pop };
  return passed({ target: 'tinyqueue', status: 'violated', faults: 1234, operations, violations, ...fields });
}

export function accepted(): Result {
  return violated([violation({ accepted: true })], { target: 'known', status: 'passed' });
}

export function errored(): Result {
  return passed({
    target: 'cache',
    status: 'error',
    faults: 0,
    operations: { set: operation({ observed: 'untested', faults: 0, points: [] }) },
    error: {
      code: 'clean-run',
      message: 'Invariant "fits" fails with no fault.\nMend the subject or the invariant.',
      steps: [step('set', 'a', 1)],
      scenario: 2,
    },
  });
}

export const reportOf = (...results: Result[]): Report => toReport(results);

/** A report with every optional field. `text` is given each piece of text that comes from a user. */
export function fullReport(text = (plain: string) => plain): Report {
  const place = (location: typeof throwSite) => ({
    ...location,
    file: text(location.file),
    function: text(location.function),
    source: { ...location.source, lines: location.source.lines.map(text) },
  });
  const add = text('add');
  const rich = violation({
    operation: add,
    kind: 'diverged',
    site: text('parse'),
    message: text('a later count() returns 2, not 1'),
    steps: [step(add, text('{}'), { [text('key')]: { $text: text('10n') } }), step(add, '[]')],
    later: [step(text('count'))],
    fault: { schedule: 'pair', failure: text('ENOSPC'), call: 2, calls: 3, secondSite: text('log') },
    failures: [
      { site: text('parse'), args: [text('"{}"')] },
      { site: text('log'), args: [] },
    ],
    timeline: { calls: 2, failed: 1, events: [{ call: 0, text: text('starts') }, { text: text('a timer fires') }] },
    outcome: text('threw Error: injected'),
    stack: [place(throwSite), place(write.location)],
    before: text('Ledger {\n  #count: 1,\n  #rows: [{}]\n}'),
    after: text('Ledger {\n  #count: 2,\n  #rows: [{}]\n}'),
    comparison: { of: text('the result of count()'), expected: text('1'), actual: text('2') },
    differences: [{ path: text('.#count'), expected: text('1'), actual: text('2') }],
    writes: [{ code: text(write.code), location: place(write.location) }],
    notes: [text('Shrinking ran out of time.')],
  });
  rich.replay.later.push({ operation: text('count'), args: [{ seed: -4, bias: 2, shrinks: [0, 3] }], random: 9 });
  const point = {
    site: text('parse'),
    call: 32,
    faults: 9,
    violations: 2,
    observed: 'basic' as const,
    contradicted: [],
  };
  const ledger = violated([rich, { ...rich, kind: 'leak', accepted: true }], {
    target: text('ledger'),
    file: text('specs/ledger.panic.ts'),
    export: text('ledger'),
    flags: ['--instrument', text('src/**')],
    replayed: true,
    skipped: 5000,
    operations: Object.fromEntries([
      [
        add,
        operation({
          observed: 'basic',
          ownThrows: 3,
          returned: 0,
          alwaysThrew: text('Error: closed'),
          points: [point],
        }),
      ],
    ]),
    gaps: [
      {
        code: 'unconfirmed',
        message: text('No input made it fail.'),
        site: text('check'),
        steps: [step(add, 1)],
        later: [],
      },
    ],
    tolerated: [{ what: 'uncaught', sites: [text('listener')], count: 4 }],
    notes: [text('The state view cannot see into closures.')],
    settings: { runs: 5, steps: 6, schedules: ['pair'], time: 30_000, timeout: 1500, settle: 20, operations: [add] },
    sites: [
      {
        file: text('src/ledger.ts'),
        failed: [{ line: 13, column: 21, code: text('JSON.parse(text)') }],
        unreached: [{ line: 30, column: 7, code: text('new URL(link)') }],
        exemptions: 2,
      },
    ],
  });
  const error = { code: 'clean-run' as const, message: text('It fails with no fault.'), steps: [step(text('set'))] };
  return {
    ...reportOf(passed(), violated(), ledger, accepted(), errored(), { ...errored(), target: text('store'), error }),
    flags: ['--instrument', text('src/**')],
    shard: { index: 2, count: 3 },
    noLongerSeen: [{ target: text('old'), operation: text('clear'), kind: 'lost', site: text('hash') }],
  };
}
