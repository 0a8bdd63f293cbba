import { createGzip } from 'node:zlib';
import { Window } from 'happy-dom';
import { JSDOM } from 'jsdom';
import { target } from 'panic-check';
import { describe, expect, test } from 'vitest';
import { gapsOf, kindsOf, quickly, small } from '../support.js';

const FEW = { runs: 2, steps: 3 };

describe.for([
  ['jsdom', () => new JSDOM().window],
  ['happy-dom', () => new Window()],
] as const)('%s', ([, open]) => {
  const window = open();
  window.customElements.define(
    'a-tally',
    class Tally extends window.HTMLElement {
      total = 0;
      #count = 0;
      count() {
        return ++this.#count;
      }
    },
  );
  const make = (name: string) => window.document.createElement(name);
  const holding = (child) => {
    const parent = make('div');
    parent.append(child);
    return parent;
  };
  const host = () => make('div').attachShadow({ mode: 'open' }).host;

  const emptiedWindow = () => {
    window.document.body.replaceChildren();
    return window;
  };

  const cases = {
    markup: [() => make('ul'), (list, value) => list.append(`item ${value}`)],
    'the value of an input': [() => holding(make('input')), ({ firstChild }, value) => (firstChild.value += value)],
    'a shadow root': [() => holding(host()), ({ firstChild }, value) => firstChild.shadowRoot.append(`${value}`)],
    "a custom element's field": [() => make('a-tally'), (tally) => tally.total++],
    "a custom element's private field": [() => make('a-tally'), (tally) => void tally.count()],
    'a whole window': [emptiedWindow, ({ document }, value) => document.body.append(`${value}`)],
  };

  test.for(Object.entries(cases))('a change of %s is seen, and a pass has a gap', async ([, [create, change]]) => {
    const subject = target('page', () => ({ node: create() }));
    const sound = subject.operation('change', [small], ({ node }, value, faults) => {
      faults.point('early');
      change(node, value);
    });
    const broken = subject.operation('change', [small], ({ node }, value, faults) => {
      change(node, value);
      faults.point('late');
    });
    const passed = await quickly(sound, FEW);
    expect(passed, passed.error?.message).toMatchObject({
      status: 'passed',
      gaps: [{ code: 'unseen-state', site: 'DOM' }],
    });
    const violated = await quickly(broken, FEW);
    expect(kindsOf(violated)).toEqual(['changed']);
    expect(violated.violations[0]!.differences).toHaveLength(1);
  });

  test('a change that is undone is none, and an observer or .tolerate() leaves no gap', async () => {
    const list = target('list', () => make('ul')).operation('add', [small], (node, value, faults) => {
      node.append(`${value}`);
      try {
        faults.point('late');
      } catch (error) {
        node.lastChild.remove();
        throw error;
      }
    });
    expect(await quickly(list.tolerate('unseen-state', 'DOM'), FEW)).toMatchObject({ status: 'passed', gaps: [] });
    expect(
      gapsOf(
        await quickly(
          list.observe((node) => node.innerHTML),
          FEW,
        ),
      ),
    ).toEqual([]);
  });
});

test("the harness's own symbols are no part of a state", async () => {
  const holder = target('holder', () => ({ count: 0, later: setTimeout, handle: Reflect.get(createGzip(), '_handle') }))
    .ignore('handle.Symbol(owner_symbol)')
    .operation('add', [], (subject, faults) => {
      subject.count++;
      faults.point('late');
    });
  const result = await quickly(holder, FEW);
  expect(kindsOf(result)).toEqual(['changed']);
  expect(JSON.stringify(result)).toContain('Zlib');
  expect(JSON.stringify(result)).not.toContain('Symbol(panic-check');
});
