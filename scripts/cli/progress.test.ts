import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Progress } from './progress.js';

test('a long run shows its cases: often on a terminal, now and then in a log', (context) => {
  context.mock.timers.enable({ apis: ['setInterval'] });
  const shownAfter = (milliseconds, isTTY) => {
    const writes = [];
    const progress = new Progress({ isTTY, write: (text) => writes.push(text) });
    progress.update(1234);
    context.mock.timers.tick(milliseconds);
    progress.stop();
    return writes.filter((text) => text.includes('1,234 cases')).length;
  };
  assert.deepEqual([shownAfter(1000, true), shownAfter(1000, false), shownAfter(10_000, false)], [2, 0, 1]);
});
