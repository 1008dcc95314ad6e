import { spawnSync } from 'node:child_process';
import type { Report } from '../../properties/report/report.js';
import { PHP_ADAPTER } from '../adapters/php.js';
import { fixed, median, target, timeCli, type Table } from './measure.js';

const ROUNDS = 5;
const PROCESSES_A_ROUND = 30;
const ONE_CASE =
  '{"id":0,"op":"start","protocol":1,"classes":[]}\n{"id":1,"op":"encode","value":{"$array":[["foo",42]]}}\n';

/** A default `check --php` beside one PHP process a case. */
export async function throughput(php: string): Promise<Table> {
  const perProcess: number[] = [];
  const seconds: number[] = [];
  let cases = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const run = await timeCli(['check', '--php', php, '--json', '-']);
    cases = (JSON.parse(run.stdout) as Report).cases;
    seconds.push(run.seconds);
    const start = performance.now();
    for (let count = 0; count < PROCESSES_A_ROUND; count++) spawnSync(php, [PHP_ADAPTER], { input: ONE_CASE });
    perProcess.push((1000 * PROCESSES_A_ROUND) / (performance.now() - start));
  }
  const rate = cases / median(seconds);
  const ratio = rate / median(perProcess);
  return {
    header: ['`check --php`', 'measured', 'target', ''],
    rows: [
      [
        'a default run, shrinking included',
        `${fixed(cases, 0)} cases in ${fixed(median(seconds))} s`,
        '20,000 in about 5 s',
        target(cases >= 20_000 && median(seconds) <= 5),
      ],
      [
        'cases a second, beside one PHP process a case',
        `${fixed(rate, 0)} and ${fixed(median(perProcess), 0)}: ${fixed(ratio, 0)} times`,
        '200 times',
        target(ratio >= 200),
      ],
    ],
  };
}
