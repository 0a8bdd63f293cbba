import { githubReport, htmlReport, junitReport, markdownReport, textReport, toReport } from 'panic-check/reports';
import { expect, test } from 'vitest';
import { errored, operation, passed, step, violated, violation } from './samples.js';

const result = violated([
  violation({ cause: 'down', kind: 'changed', message: 'mild', steps: [step('pop')] }),
  violation({ cause: 'down', message: 'clearest' }),
  violation({ cause: 'down', operation: 'push', site: 'hash', kind: 'changed', message: 'elsewhere' }),
  violation({ cause: 'up', kind: 'lost', message: 'another bug' }),
]);

test.for([textReport, markdownReport, htmlReport, githubReport])('%o shows each cause once', (render) => {
  const messagesIn = (text) => ['mild', 'clearest', 'elsewhere', 'another bug'].filter((each) => text.includes(each));
  expect(messagesIn(render(result))).toEqual(['clearest', 'another bug']);
  expect(render(result)).toContain('also as changed; at hash; in push');
  expect(render(result)).toContain('4 violations from 2 causes');
  expect(messagesIn(render(result, { verbose: true }))).toHaveLength(4);
});

test('a violation that is not accepted stands for its cause', () => {
  const [mild, clearest] = result.violations;
  expect(textReport(violated([mild, { ...clearest, accepted: true }]))).toContain('mild');
});

test('every link of the page leads to a violation that is shown', () => {
  const html = htmlReport(result);
  const links = [...html.matchAll(/href="#([^"]+)"/g)].map(([, id]) => id);
  expect(links.length).toBeGreaterThan(1);
  expect(links.filter((id) => !html.includes(`id="${id}"`))).toEqual([]);
});

test('steps that go wrong by themselves are headed as a bug', () => {
  const failing = (steps) => ({ ...errored(), error: { code: 'clean-run', message: 'wrong', steps } });
  expect(textReport(failing([step('set')]))).toMatch(/has a bug that needs no fault[^]*1 failed with no fault/);
  expect(textReport(failing(undefined))).toContain('could not be judged');
});

test('a search that was stopped claims nothing of what it did not come to', () => {
  const operations = { pop: operation(), clear: operation({ observed: 'untested', faults: 0, points: [] }) };
  expect(textReport(violated([violation()], { operations }))).toContain('nothing in it failed');
  const stopped = textReport(violated([violation({ kind: 'contaminated' })], { operations }));
  expect(stopped).not.toMatch(/nothing in it failed|every point swept/);
});

test('an annotation is one line, whatever the names hold, at a path from the root of the repository', () => {
  const stack = [{ file: 'src/a,b:c.ts', line: 3, column: 5 }];
  const hostile = violated([violation({ message: '100%\n::error::forged', stack })], { target: 'a::b,c' });
  const [line, ...rest] = githubReport({ ...toReport([hostile]), directory: 'packages/one' }).split('\n');
  expect(line).toMatch(/^::error file=packages\/one\/src\/a%2Cb%3Ac.ts,line=3,col=5,title=a%3A%3Ab%2Cc › pop [^:,]*::/);
  expect(line).toContain('100%25%0A');
  expect(rest).toEqual([expect.stringMatching(/^1 target: 1 violated/), '']);
});

test('a gap is a warning, and an error an error', () => {
  const gaps = [{ code: 'unreached-site', message: 'No step called it.' }];
  expect(githubReport([passed({ gaps }), errored()]).match(/^::\w+/gm)).toEqual(['::warning', '::error']);
});

test("JUnit shares a target's time among its operations by their faults", () => {
  const operations = { push: operation({ faults: 300 }), pop: operation({ faults: 100 }) };
  const xml = junitReport({ ...toReport([passed({ faults: 400, operations })]), seconds: [2] });
  expect(xml.match(/(?<=time=")[\d.]+/g)).toEqual(['2.000', '2.000', '1.500', '0.500']);
});

test.for([
  [
    'a throw of its own',
    { fault: undefined, site: '(own throw)', steps: [step('push'), step('push'), step('pop')] },
    {},
  ],
  ['damage', { kind: 'broken' }, { kind: 'uncaught', steps: [step('pop')] }],
])('%s is the clearer witness, though another is shorter', ([, clear, other]) => {
  const both = [
    violation({ cause: 'down', message: 'shorter', steps: [step('pop')], ...other }),
    violation({ cause: 'down', message: 'clearest', ...clear }),
  ];
  expect(textReport(violated(both))).toContain('clearest');
});
