import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../../../vectors/package-files.js';
import { EIGHT_BUGS, portPath, PYTHON } from '../soak/bugs.js';
import { fixed, median, target, timeCli, type Table } from './measure.js';

const MAX_SHARE_OF_EARLIER = 0.9;
const MAX_REPLAY_SECONDS = 1.2;

/** What users wait for, on the extension and on the port, and beside an earlier release if its folder is given. */
export async function waiting(php: string, earlier?: string): Promise<Table> {
  const subjects = [
    { name: 'the extension', adapter: ['--php', php], rule: 'encode/persistable/replaces-pclass-nested', rounds: 3 },
    // A run of the port takes several times as long, and has no target but that of the replay.
    {
      name: 'the port with eight bugs',
      adapter: ['--', PYTHON, portPath(), EIGHT_BUGS],
      rule: 'encode/array/gaps',
      rounds: 1,
    },
  ].filter(({ adapter }) => !adapter.includes(portPath()) || existsSync(portPath()));
  const roots = [packagePath(), ...(earlier ? [earlier] : [])];
  const folder = mkdtempSync(join(tmpdir(), 'php-bson-bench-'));
  const rows: string[][] = [];
  for (const [index, { name, adapter, rule, rounds }] of subjects.entries()) {
    const time = (flags: readonly string[], root: string): Promise<number> =>
      timeCli(['check', '--strict', ...flags, ...adapter], { root }).then(({ seconds }) => seconds);
    const gate = (root: string): string[] => ['--baseline', join(folder, `${index}-${roots.indexOf(root)}.json`)];
    for (const root of roots) await time([...gate(root), '--update-baseline'], root);
    const runs = { 'a first run': () => [], 'a green gate': gate, 'a replay': () => ['--runs', '0', '--only', rule] };
    for (const [what, flagsFor] of Object.entries(runs)) {
      const samples = roots.map((): number[] => []);
      for (let round = 0; round < rounds; round++)
        for (const [at, root] of roots.entries()) samples[at]?.push(await time(flagsFor(root), root));
      const [now = 0, before] = samples.map(median);
      const isFirstCheck = what === 'a first run' && index === 0;
      rows.push([
        `${what}, ${name}`,
        `${fixed(now)} s`,
        before ? `${fixed(before)} s; ${fixed(now / before, 2)} times` : '',
        what === 'a replay'
          ? `${MAX_REPLAY_SECONDS} s: ${target(now <= MAX_REPLAY_SECONDS)}`
          : isFirstCheck && before
            ? `${MAX_SHARE_OF_EARLIER} times: ${target(now / before <= MAX_SHARE_OF_EARLIER)}`
            : '',
      ]);
    }
  }
  rmSync(folder, { recursive: true });
  return { header: ['what users wait for', 'median', 'the earlier release', 'target'], rows };
}
