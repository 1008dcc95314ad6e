import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

export const pidsIn = (file) => readFileSync(file, 'utf8').split(/\s+/).filter(Boolean);

export async function assertAllEnded(pids) {
  const isAlive = (pid) => {
    try {
      return !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
    } catch {
      return false;
    }
  };
  for (let tries = 0; tries < 100 && pids.some(isAlive); tries++) await sleep(50);
  assert.ok(pids.length >= 2);
  assert.deepEqual(pids.filter(isAlive), []);
}
