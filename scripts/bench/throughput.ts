import { spawnSync } from 'node:child_process';
import type { Report } from '../../properties/report/report.js';
import { PHP_ADAPTER } from '../adapters/php.js';
import { fixed, median, target, timeCli, type Table } from './measure.js';

const ROUNDS = 5;
const PROCESSES_A_ROUND = 30;
const ONE_CASE =
  '{"id":0,"op":"start","protocol":1,"classes":[]}\n{"id":1,"op":"encode","value":{"$array":[["foo",42]]}}\n';

/** A default `check --php` beside one PHP process a case, and beside that of release 0.1 if its folder is given. */
export async function throughput(php: string, firstRelease?: string): Promise<Table> {
  const check = ['check', '--php', php, '--json', '-'];
  const perProcess: number[] = [];
  const seconds: number[] = [];
  const slowdowns: number[] = [];
  let cases = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const run = await timeCli(check);
    cases = (JSON.parse(run.stdout) as Report).cases;
    seconds.push(run.seconds);
    if (firstRelease) slowdowns.push(run.seconds / (await timeCli(check, { root: firstRelease })).seconds);
    const start = performance.now();
    for (let count = 0; count < PROCESSES_A_ROUND; count++) spawnSync(php, [PHP_ADAPTER], { input: ONE_CASE });
    perProcess.push((1000 * PROCESSES_A_ROUND) / (performance.now() - start));
  }
  const rate = cases / median(seconds);
  const ratio = rate / median(perProcess);
  const times = (value: number): string => fixed(value, 2);
  return {
    header: ['`check --php`', 'measured', 'target', ''],
    rows: [
      ['a default run, shrinking included', `${fixed(cases, 0)} cases in ${fixed(median(seconds))} s`, '', ''],
      [
        'cases a second, beside one PHP process a case',
        `${fixed(rate, 0)} and ${fixed(median(perProcess), 0)}: ${fixed(ratio, 0)} times`,
        '200 times',
        target(ratio >= 200),
      ],
      [
        'its time, beside that of release 0.1',
        firstRelease
          ? `${times(median(slowdowns))} times; from ${times(Math.min(...slowdowns))} to ${times(Math.max(...slowdowns))}`
          : 'give its folder with --first-release DIR',
        'twice at most',
        firstRelease ? target(median(slowdowns) <= 2) : 'not measured',
      ],
    ],
  };
}
