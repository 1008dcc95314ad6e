import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { EXTENSIONS, needs, testEveryExtension } from '../../scripts/dev/testing/needs.js';
import { denseSource } from '../../scripts/dev/bench/entities.js';
import { tempFile } from '../../scripts/dev/testing/cli.js';
import { packagePath } from '../../vectors/package-files.js';
import { loadClasses } from './index.js';
import { classes } from './testing/entities.js';
import { dumpOfSamples, samplesOf } from './testing/stored.js';

const FOLDER = packagePath('..', 'shared', 'classes');

for (const { binary, version } of EXTENSIONS)
  test(
    `every class of unreached.php fails and every class of sound.php passes, on five seeds (${version})`,
    needs(version !== '' && existsSync(FOLDER), 'PHP with ext-mongodb, and the classes in ../shared/classes'),
    async () => {
      for (const seed of ['1', '2', '3', '4', '5'])
        for (const [file, count, expected] of [
          ['unreached.php', 9, 'fail'],
          ['sound.php', 7, 'pass'],
        ]) {
          const { report, stdout } = await classes(`${FOLDER}/${file}`, '--php', binary, '--seed', seed);
          assert.deepEqual(
            report.classes.map(({ status }) => status),
            Array(count).fill(expected),
            stdout,
          );
        }
    },
  );

testEveryExtension(
  'of the classes of versions/2, only the last reads what versions/1 stored',
  async ({ binary }, context) => {
    const { skip } = needs(existsSync(FOLDER), 'the classes in ../shared/classes');
    if (skip) return context.skip(skip);
    const samples = await samplesOf(`${FOLDER}/versions/1`, '--php', binary);
    for (const source of [
      ['--dump', dumpOfSamples(samples)],
      ['--samples', samples],
    ]) {
      const { code, report } = await classes(`${FOLDER}/versions/2`, '--php', binary, ...source);
      assert.deepEqual(
        [
          code,
          ...report.classes.map(({ name, status, problems }) =>
            [name.split('\\')[2], status, ...problems.map(({ law }) => law)].join(' '),
          ),
        ],
        [
          1,
          'GainsField fail loads',
          'RenamesField fail no-loss',
          'LosesCase fail loads',
          'NewName pass',
          'ChangesWithCare pass',
          'OldName fail pclass-exists',
        ],
      );
    }
  },
);

test(
  'objects do not grow with the number of classes that may hold one another',
  needs(EXTENSIONS[0].version !== '', 'PHP with ext-mongodb'),
  async () => {
    for (const count of [5, 15]) {
      const loaded = await loadClasses({
        paths: [tempFile('Dense.php', denseSource(count, true))],
        php: EXTENSIONS[0].binary,
      });
      const objects = fc.sample(await loaded.arbitrary('Shop\\Entity0').finally(() => loaded.stop()), {
        seed: 1,
        numRuns: 200,
      });
      const mean = objects.flatMap(({ php }) => php.match(/new /g)).length / objects.length;
      assert.ok(mean > 3 && mean < 25, `${mean} parts for ${count} classes`);
    }
  },
);
