// A folder may import only those that stand before it here. CONTRIBUTING.md says what each is for.
const FOLDERS = [
  'harness/base',
  'reports/**',
  'harness/state',
  'harness/source',
  'harness/context',
  'harness/time',
  'harness/faults',
  'harness/files',
  'harness/environment',
  'harness/describe',
  'harness/results',
  'harness/scenario',
  'harness/run',
  'harness/judge',
  'harness/crash',
  'harness/trial',
  'harness/overlap',
  'harness/shrink',
  'harness/plan',
  'harness/survey',
  'harness/gaps',
  'harness/coordinate',
  'harness/search',
  'harness/searchers',
  'harness/loader',
  'harness/instrument/selection',
  'harness/instrument/runtime',
  'harness/instrument/transform',
  'harness/instrument/hooks',
  'harness/instrument',
  'harness/supervise',
  'harness/worker',
  'harness/stored',
  'harness/cli',
  'harness',
  'harness/runners',
  'harness/vitest',
  'harness/jest',
  'targets/**',
];

const filesOf = (folder) => (folder.endsWith('/**') ? `^${folder.slice(0, -2)}` : `^${folder}/[^/]+$`);
const PATTERNS = FOLDERS.map(filesOf);

module.exports = {
  forbidden: [
    ...FOLDERS.slice(0, -1).map((folder, index) => ({
      name: `${folder} imports a folder that comes after it`,
      severity: 'error',
      from: { path: PATTERNS[index] },
      to: { path: PATTERNS.slice(index + 1) },
    })),
    { name: 'its folder is not listed', severity: 'error', from: {}, to: { pathNot: PATTERNS } },
    { name: 'files import each other', severity: 'error', from: { path: '^harness' }, to: { circular: true } },
  ],
  options: { parser: 'swc', includeOnly: '^(harness|reports|targets)/', tsPreCompilationDeps: true },
};
