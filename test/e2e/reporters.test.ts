import { readdirSync } from 'node:fs';
import { Ajv } from 'ajv';
import { XMLParser } from 'fast-xml-parser';
import { marked } from 'marked';
import { beforeAll, expect, test } from 'vitest';
import { expectExit } from './assertions.js';
import { createProject, type Project } from './project.js';
import { QUICK, stack, stackSpec } from './specs.js';

const NAME = '</script>]]>|\u001B[2J';
const FORMATS = ['text', 'json', 'junit', 'sarif', 'markdown', 'html'];
const reporters = (folder: string) => FORMATS.flatMap((format) => ['--reporter', `${format}=${folder}/${format}`]);

let project: Project;

beforeAll(async () => {
  const spec = stackSpec().replace("'push'", JSON.stringify(NAME));
  project = await createProject({ '.git/HEAD': '', 'stack.ts': stack(), 'stack.panic.ts': spec });
  expectExit(await project.panicCheck([...QUICK, ...reporters('out')]), 1);
});

test('one run writes every format, with no temporary file left and no escape let through', () => {
  expect(readdirSync(project.path('out'))).toEqual(FORMATS.toSorted());
  for (const format of FORMATS) expect(project.read(`out/${format}`)).not.toContain('\u001B');
});

test('JSON keeps to the published schema', () => {
  const ajv = new Ajv();
  ajv.validate(project.readJson('node_modules/panic-check/reports/report.schema.json'), project.readJson('out/json'));
  expect(ajv.errors).toBeNull();
  expect(project.readJson('out/json').targets[0].violations[0].operation).toBe(NAME);
});

test('JUnit has a case for each operation', () => {
  const { testsuites } = new XMLParser({ ignoreAttributes: false }).parse(project.read('out/junit'));
  expect(testsuites).toMatchObject({ '@_tests': '2', '@_failures': '1' });
  expect(testsuites.testsuite.testcase[0]['@_name']).toContain('</script>]]>|');
});

test('SARIF points at the line that threw, with a fingerprint that another seed and a moved line leave alone', async () => {
  const [result] = project.readJson('out/sarif').runs[0].results;
  expect(result.locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: 'stack.ts' },
    region: { startLine: 8 },
  });
  project.write({ 'stack.ts': `\n\n${stack()}` });
  const { stdout } = await project.panicCheck(['--seed', '2', '--runs', '10', '--reporter', 'sarif']);
  expect(Object.keys(result.partialFingerprints)).not.toEqual([]);
  expect(JSON.parse(stdout).runs[0].results[0].partialFingerprints).toEqual(result.partialFingerprints);
});

test('Markdown and HTML show the name as text', () => {
  for (const page of [marked.parse(project.read('out/markdown'), { async: false }), project.read('out/html')]) {
    expect(page).toContain('&lt;/script&gt;]]&gt;');
    expect(page).not.toContain('</script>]]>');
  }
});

test('the exported functions, and merge, make the same files from the JSON report', async () => {
  project.write({
    'convert.js': `import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
      import * as reports from 'panic-check/reports';
      const report = JSON.parse(readFileSync('out/json', 'utf8'));
      mkdirSync('converted');
      for (const format of ${JSON.stringify(FORMATS)}) writeFileSync('converted/' + format, reports[format + 'Report'](report));`,
  });
  expectExit(await project.node(['convert.js']), 0);
  expectExit(await project.panicCheck(['merge', 'out/json', ...reporters('merged')]), 1);
  // The JSON of a whole run holds no times.
  const timeless = (file: string): string => project.read(file).replace(/ time="[\d.]+"/g, '');
  for (const format of FORMATS) {
    expect(timeless(`converted/${format}`)).toBe(timeless(`out/${format}`));
    expect(timeless(`merged/${format}`)).toBe(timeless(`out/${format}`));
  }
});

test('shards that ran in a package and are merged elsewhere keep their paths and their time', async () => {
  const monorepo = await createProject({
    '.git/HEAD': '',
    'packages/one/a.panic.js': `import { target } from 'panic-check';
      export default target('list', () => []).operation('add', [], (list, faults) => (list.push(0), faults.point('save')));`,
  });
  for (const index of [1, 2]) {
    const flags = ['--shard', `${index}/2`, '--reporter', `json=../../shards/${index}.json`];
    await monorepo.panicCheck(flags, { cwd: 'packages/one' });
  }
  const reporters = ['sarif=r.sarif', 'junit=r.xml', 'github'].flatMap((each) => ['--reporter', each]);
  const { stdout } = await monorepo.panicCheck(['merge', 'shards', ...reporters]);
  expect(stdout).toMatch(/^::error file=packages\/one\/a.panic.js,line=2,/);
  expect(monorepo.read('r.sarif')).toContain('"uri": "packages/one/a.panic.js"');
  expect(Number(/<testcase [^>]*time="([\d.]+)"/.exec(monorepo.read('r.xml'))[1])).toBeGreaterThan(0);
});
