import { Orders } from '../../../harness/overlap/orders.js';
import { expect, test } from 'vitest';

test('each order is handed out once, the plainest first', () => {
  const orders = new Orders(1);
  const seen = [];
  for (let choices = orders.next(); choices; choices = orders.next()) {
    seen.push([0, 1].map((place) => choices[place] ?? 0).join(''));
    orders.addRun(choices, [2, 3]);
  }
  expect([seen[0], seen.toSorted((a, b) => a.localeCompare(b)), orders.left]).toEqual([
    '00',
    ['00', '01', '02', '10', '11', '12'],
    0,
  ]);
});
