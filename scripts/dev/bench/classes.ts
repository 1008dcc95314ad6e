import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../../../properties/php/temporary-folder.js';
import { denseSource, entitiesSource, FIELD_KINDS, type EntityField, type FieldKind } from './entities.js';
import { fixed, median, target, timeCli, type CliRun, type Table } from './measure.js';

const MAX_SECONDS = 10;
const MAX_RATIO = 1;
const ROUNDS = 5;
/** With the class that they hold, fifty. */
const ENTITIES = 49;
const FIELDS = 8;
const DENSE = { classes: 25, maxRatio: 5, maxMegabytes: 400 };

/** The classes command on fifty classes, at the default number of objects. An earlier release takes turns with it. */
export async function classesSpeed(php: string, earlierRelease: string | undefined): Promise<Table> {
  const rows: string[][] = [];
  for (const buggy of [0, 7]) {
    const fieldsOf = (entity: number): EntityField[] =>
      Array.from({ length: FIELDS }, (_, index) => ({
        kind: FIELD_KINDS[(entity + 3 * index) % FIELD_KINDS.length] as FieldKind,
        isWrong: entity < buggy && index === 0,
      }));
    const file = join(temporaryFolder('bench'), 'Entities.php');
    writeFileSync(file, entitiesSource(Array.from({ length: ENTITIES }, (_, entity) => fieldsOf(entity))));
    const timeIn = async (root?: string): Promise<number> => {
      const { seconds, stdout } = await timeCli(['classes', file, '--php', php], { root });
      if (!stdout.includes(`50 classes, ${50 - buggy} passed, ${buggy} failed`)) throw new Error(stdout);
      return seconds;
    };
    const [times, earlierTimes]: [number[], number[]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      times.push(await timeIn());
      if (earlierRelease) earlierTimes.push(await timeIn(earlierRelease));
    }
    const seconds = median(times);
    const name = `fifty classes, ${buggy === 0 ? 'all sound' : `${buggy} with a bug`}`;
    rows.push([name, `${fixed(seconds)} s`, `${MAX_SECONDS} s: ${target(seconds <= MAX_SECONDS)}`]);
    if (!earlierRelease) continue;
    const ratio = seconds / median(earlierTimes);
    rows.push([
      "the same, against the earlier release's time",
      `${fixed(ratio, 2)} times`,
      `${MAX_RATIO}: ${target(ratio <= MAX_RATIO)}`,
    ]);
  }
  return { header: ['the classes command', 'median', 'target'], rows: [...rows, ...(await denseRows(php))] };
}

/** Classes that each may hold all the others, against as many that hold only numbers. */
async function denseRows(php: string): Promise<string[][]> {
  const run = async (linked: boolean): Promise<CliRun> => {
    const file = join(temporaryFolder('bench'), 'Entities.php');
    writeFileSync(file, denseSource(DENSE.classes, linked));
    const result = await timeCli(['classes', file, '--php', php]);
    if (!result.stdout.includes('\nPASS: ')) throw new Error(result.stdout);
    return result;
  };
  const pairs: [flat: CliRun, dense: CliRun][] = [];
  for (let round = 0; round < 3; round++) pairs.push([await run(false), await run(true)]);
  const ratio = median(pairs.map(([flat, dense]) => dense.seconds / flat.seconds));
  const megabytes = median(pairs.map(([, dense]) => dense.megabytes));
  return [
    [
      `${DENSE.classes} classes that hold one another, against flat ones`,
      `${fixed(ratio, 2)} times`,
      `${DENSE.maxRatio}: ${target(ratio <= DENSE.maxRatio)}`,
    ],
    [
      'the same, in memory',
      `${fixed(megabytes, 0)} MB`,
      `${DENSE.maxMegabytes} MB: ${target(megabytes <= DENSE.maxMegabytes)}`,
    ],
  ];
}
