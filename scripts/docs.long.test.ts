import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, tempFolder } from './dev/testing/cli.js';
import { documentedExamples, excerpt, readPage } from './dev/testing/docs.js';
import { testEveryExtension } from './dev/testing/needs.js';

testEveryExtension('the sample report and the column of the matrix are as printed', async ({ binary, version }) => {
  const json = join(tempFolder(), 'report.json');
  // Whether 1.15's read out of bounds crashes depends on the heap.
  const isSteady = (id) => id !== 'general/repeatable' && id !== 'decode/corrupt/message';
  const { stdout } = await cli(['check', '--php', binary, '--runs', '0', '--json', json]);
  // 2.5 is not told that it shares its own problem.
  const forVersion = (text) => (version.startsWith('2.5') ? text.replace(/^ {2}shared .*\n/m, '') : text);
  const shown = (title) => excerpt(forVersion(documentedExamples().find(({ name }) => name === title).code));
  assert.match(stdout.replaceAll(`--php ${binary}`, '--php'), shown('problem'));
  if (version.startsWith('1.15')) assert.match(stdout, shown('summary'));
  const [header, , ...rows] = readPage('docs/differences.md')
    .split('<!-- matrix -->')[1]
    .trim()
    .split('\n\n')[0]
    .split('\n')
    .map((line) => line.split('|').map((cell) => cell.trim()));
  const column = header.indexOf(`ext-mongodb ${version}`);
  const documented = rows
    .filter((row) => /^(\*\*fail\*\*|warn)$/.test(row[column]))
    .map((row) => [row[1].replaceAll('`', ''), row[column] === 'warn' ? 'should' : 'must']);
  assert.deepEqual(
    documented.filter(([id]) => isSteady(id)).sort(),
    JSON.parse(readFileSync(json, 'utf8'))
      .rules.filter(({ id, status }) => status === 'fail' && isSteady(id))
      .map(({ id, level }) => [id, level])
      .sort(),
  );
});
