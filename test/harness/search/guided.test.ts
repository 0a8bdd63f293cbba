import { runInThisContext } from 'node:vm';
import { check } from 'panic-check';
import { expect, test } from 'vitest';
import { load } from '../instrument/support.js';
import { ORDER, protocol, SESSION } from './protocol.js';

const WITNESS = [...ORDER, 'commit'];
const witnessesOf = ({ violations }) => violations.map(({ steps }) => steps.map(({ operation }) => operation));

test('a bug behind six exact steps is found, though a counter and an id change at each', async () => {
  const subject = protocol(runInThisContext(SESSION));
  // Nine blocks have no guided search after them.
  expect(await check(subject, { seed: 1, runs: 90 })).toMatchObject({ status: 'passed' });
  expect(witnessesOf(await check(subject, { seed: 1 }))).toContainEqual(WITNESS);
});

test('an async subject, whose scenarios are short, is searched as deeply', async () => {
  const subject = protocol(runInThisContext(SESSION.replace('do(name)', 'async do(name)')));
  expect(witnessesOf(await check(subject, { seed: 1, runs: 100 }))).toContainEqual(WITNESS);
});

test('a variable in a closure guides it too', async () => {
  const create = (send) => {
    let [at, commits] = [0, 0];
    return {
      commits: () => commits,
      do(name) {
        if (name === 'commit' && at === ORDER.length) commits++;
        send(name);
        at = name === ORDER[at] ? at + 1 : 0;
      },
    };
  };
  const subject = protocol(create).observe((session) => session.commits());
  expect(witnessesOf(await check(subject, { seed: 1, steps: 100 }))).toContainEqual(WITNESS);
});

test('so do the branches of instrumented code, where the state cannot be read', async () => {
  const source = `return (send) => {
    function* run() {
      for (;;) {
        ${ORDER.map((name) => `if ((yield) !== '${name}') continue;`).join('\n')}
        switch (yield 'ready') { case 'commit': }
      }
    }
    const steps = run();
    steps.next();
    return {
      commits: 0, isReady: false, steps,
      do(name) {
        if (name === 'commit' && this.isReady) this.commits++;
        send(name);
        this.isReady = this.steps.next(name).value === 'ready';
      },
    };
  }`;
  const checked = (create) =>
    check(
      protocol(create).observe(({ commits }) => commits),
      { seed: 1 },
    );
  expect(await checked(runInThisContext(`(() => { ${source} })()`))).toMatchObject({ status: 'passed' });
  expect(witnessesOf(await checked(load(source)))).toContainEqual(WITNESS);
});
