import assert from 'node:assert/strict';
import { test } from 'node:test';
import { writeRequest } from '../../vectors/exchange.js';
import { goldenVectors } from '../../vectors/vector.js';
import { RequestLog } from './request-log.js';

test('a snapshot gives the requests before it, though they were packed or dropped since', () => {
  const requests = goldenVectors().map(({ request }) => request);
  const log = new RequestLog({ pageLength: 50, pages: 3, unpackedPages: 2 });
  const snapshots = requests.map((request) => {
    const before = log.snapshot();
    log.add(request);
    return before;
  });
  log.clear();
  for (let count = 0; count < requests.length; count += 37) {
    const kept = requests.slice(Math.max(0, count - (count % 50) - 150), count);
    assert.deepEqual(snapshots[count]().map(writeRequest), kept.map(writeRequest));
  }
  assert.notEqual(snapshots[1]()[0], requests[0], 'a packed request is no longer held');
  assert.deepEqual([log.isEmpty, log.snapshot()()], [true, []]);
});
