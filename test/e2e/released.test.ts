import { beforeAll, expect, test } from 'vitest';
import { expectExit } from './assertions.js';
import { createProject, type Project } from './project.js';
import { counter, IMPORTS } from './specs.js';

// What has been released, and users may rely on. Add to these lists, but take nothing out.
const VALUES = {
  'panic-check': 'assert assertFixed check replay target',
  'panic-check/failpoint': 'failpoint',
  'panic-check/register': '',
  'panic-check/reports': `htmlReport jsonReport junitReport markdownReport regressionTest sarifReport textReport
    toReport`,
  'panic-check/targets': 'FallibleKey cacheTarget mapTarget priorityQueueTarget setTarget',
  'panic-check/targets/binary-heap': 'BinaryHeap',
  'panic-check/targets/changeset': 'Changeset ChangesetError change pop push',
  'panic-check/targets/derived-total': 'DerivedTotal checkedAdd',
  'panic-check/targets/file-transaction': 'FileTransaction FileTransactionError',
  'panic-check/targets/graph-transaction': 'Context Graph Transaction',
  'panic-check/targets/hash-map': 'HashMap',
  'panic-check/targets/locks': 'Condvar LockBusyError LockPoisonedError Mutex RwLock',
  'panic-check/targets/memento': 'FieldError capture converted field recall record',
  'panic-check/targets/patch': `FieldError apply applyJson diff field group isEmpty layer merge optional parse
    required skipped withDefaults`,
  'panic-check/targets/poison': 'Account Poison PoisonError',
  'panic-check/targets/ref-store': 'RefError RefStore RefTransaction',
  'panic-check/targets/sorted-map': 'SortedMap',
  'panic-check/targets/stm': 'GaveUpError atomically variable',
  'panic-check/targets/task-scope': 'taskScope',
  'panic-check/targets/transactional-iterator': 'TransactionalIterator',
  'panic-check/targets/undo-scope': 'UndoScope',
  'panic-check/targets/versioned-writer': 'Writer',
  'panic-check/vitest': 'testExceptionSafety',
  'panic-check/vitest/plugin': 'panicCheck',
};

const TYPES = {
  'panic-check': `AnyTarget CheckOptions Defaults Duration Faults Grade Guarantee OperationOptions OperationResult
    Progress Replay Report Result ResultError Schedule Status Step Target Violation ViolationKind WrapOptions`,
  'panic-check/reports': 'MarkdownOptions Report ReportInput Result SarifOptions TextOptions Violation',
  'panic-check/targets': 'CacheKit CacheOptions Kit MapOptions PriorityQueueOptions SetOptions',
  'panic-check/targets/binary-heap': 'Comparator',
  'panic-check/targets/changeset': 'Change CommitResult Outcome',
  'panic-check/targets/derived-total': 'Field Fields',
  'panic-check/targets/graph-transaction': 'Node NodeDraft NodeId',
  'panic-check/targets/hash-map': 'Hasher',
  'panic-check/targets/locks': 'Guard ReadGuard',
  'panic-check/targets/memento': 'Json Live RecordRule Rule Saved',
  'panic-check/targets/patch': 'Patch Schema Value',
  'panic-check/targets/poison': 'Books',
  'panic-check/targets/ref-store': 'LogEntry RefEdit',
  'panic-check/targets/sorted-map': 'Comparator',
  'panic-check/targets/stm': 'Body Control Obstacle Transaction Variable',
  'panic-check/targets/task-scope': 'Task TaskScope',
  'panic-check/targets/transactional-iterator': 'Cursor Policy Transaction',
  'panic-check/targets/versioned-writer': 'Reader Transaction Version',
  'panic-check/vitest/plugin': 'PanicCheckOptions',
};

const BUILDER = 'operation observe ignore invariant elements model poison teardown guarantee defaults';
const FAULTS = 'wrap point methods iterable acquire directory';

const OPTIONS = `{
  seed: 1, runs: 2, steps: 2, time: '100ms', timeout: '5s', settle: 10, schedules: ['once', 'persistent', 'pair'],
  operations: ['add'], signal: new AbortController().signal, onProgress() {},
}`;

const HELP = {
  '--help': `replay merge -V --version --target --operation --seed --runs --steps --time --timeout --settle --schedules
    --instrument --sites --workers --shard --reporter --regression-tests --baseline --update-baseline -h --help`,
  'replay --help': '--target --reporter --regression-tests -h --help',
  'merge --help': '--reporter --regression-tests --baseline --update-baseline -h --help',
};

const words = (text: string): string[] => text.match(/\S+/g) ?? [];
const missing = (released: string, found: string[]): string[] =>
  words(released).filter((name) => !found.includes(name));

let project: Project;
beforeAll(async () => {
  project = await createProject();
});

async function printedBy(script: string) {
  const outcome = await project.node(['--input-type=module', '--eval', script]);
  expectExit(outcome, 0);
  return JSON.parse(outcome.stdout);
}

test('each entry gives its names at run time', async () => {
  const found = await printedBy(`
    const found = {};
    for (const entry of ${JSON.stringify(Object.keys(VALUES))}) found[entry] = Object.keys(await import(entry));
    console.log(JSON.stringify(found));`);
  for (const [entry, names] of Object.entries(VALUES)) expect.soft(missing(names, found[entry]), entry).toEqual([]);
});

test('the schema and the manifest can be loaded', async () => {
  const [schema, manifest] = await printedBy(`
    import { createRequire } from 'node:module';
    const load = createRequire(import.meta.url);
    console.log(JSON.stringify([load('panic-check/report.schema.json'), load('panic-check/package.json')]));`);
  expect(schema).toHaveProperty('$schema');
  expect(manifest.name).toBe('panic-check');
});

test('each entry declares its types and values', async () => {
  // Entries share names, so each import gets an alias.
  const imports = [...Object.entries(VALUES), ...Object.entries(TYPES)].flatMap(([entry, names], index) =>
    words(names).map((name) => `import type { ${name} as ${name}${index} } from '${entry}';`),
  );
  project.write({ 'names.ts': imports.join('\n') });
  expectExit(await project.tsc(['--strict', '--skipLibCheck', '--module', 'nodenext', 'names.ts']), 0);
});

test('the builder and faults have their methods', async () => {
  const { builder, faults } = await printedBy(`${IMPORTS}
    import { check } from 'panic-check';
    const methods = (object, names) => names.filter((name) => typeof object[name] === 'function');
    let faults;
    const builder = target('empty', (given) => {
      faults = methods(given, ${JSON.stringify(words(FAULTS))});
      return {};
    });
    await check(builder.operation('fail', [], (_, given) => given.point('site')), { runs: 1, steps: 1 });
    console.log(JSON.stringify({ builder: methods(builder, ${JSON.stringify(words(BUILDER))}), faults }));`);
  expect(builder).toEqual(words(BUILDER));
  expect(faults).toEqual(words(FAULTS));
});

test('check accepts its options', async () => {
  const [known, unknown] = await printedBy(`${IMPORTS}
    import { check } from 'panic-check';
    const counter = ${counter('counter')};
    console.log(JSON.stringify([await check(counter, ${OPTIONS}), await check(counter, { noSuchOption: 1 })]));`);
  expect(known.status, known.error?.message).toBe('passed');
  // Were unknown options ignored, the pass would prove nothing.
  expect(unknown.error.code).toBe('usage');
});

test.for(Object.entries(HELP))('panic-check %s lists its flags and commands', async ([args, released]) => {
  const help = await project.panicCheck(words(args));
  expectExit(help, 0);
  // Only where a line defines it, since descriptions mention flags and commands too.
  const listed = help.stdout.match(/(?<=^ {2}(?:-\w, )?)[\w-]+/gm) ?? [];
  expect(missing(released, listed)).toEqual([]);
});
