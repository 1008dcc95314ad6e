import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Binary, serialize } from 'bson';
import { tempFolder } from '../../../scripts/dev/testing/cli.js';
import { classes } from './entities.js';

/** A folder with the samples of these classes. */
export async function samplesOf(paths, ...flags) {
  const folder = join(tempFolder(), 'stored');
  const run = await classes(paths, '--samples', folder, '--update-samples', '--runs', '5', ...flags);
  assert.ok(run.report, run.stderr);
  return folder;
}

/** The text of each file, by its name. */
export const filesIn = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

/** The documents of a class's file, as it shows them. */
export const documentsIn = (folder, className) =>
  JSON.parse(filesIn(folder)[`${className.replaceAll('\\', '.')}.json`]).samples.map(({ document }) => document);

/** A dump of the database `shop`. A document is bytes, or an object whose `__pclass` may be text. */
export function dumpOf(collections) {
  const folder = join(tempFolder(), 'shop');
  mkdirSync(folder);
  const withBinaries = (value) =>
    Array.isArray(value)
      ? value.map(withBinaries)
      : value?.constructor === Object
        ? Object.fromEntries(
            Object.entries(value).map(([key, each]) => [
              key,
              key === '__pclass' ? new Binary(Buffer.from(each), 0x80) : withBinaries(each),
            ]),
          )
        : value;
  for (const [name, documents] of Object.entries(collections)) {
    const all = documents.map((each) => (each instanceof Uint8Array ? each : serialize(withBinaries(each))));
    writeFileSync(join(folder, `${name}.bson`), Buffer.concat(all));
  }
  return folder;
}

/** A dump with a collection for each file of samples. */
export const dumpOfSamples = (folder) =>
  dumpOf(
    Object.fromEntries(
      Object.entries(filesIn(folder)).map(([name, text]) => [
        name.replace(/\.json$/, ''),
        JSON.parse(text).samples.map(({ bson }) => Buffer.from(bson, 'base64')),
      ]),
    ),
  );

/** By the namespace, each law that stored documents broke, and where. */
export function breachesOf({ report, stderr }) {
  assert.ok(report, stderr);
  const found = {};
  for (const { name, problems } of report.classes) {
    const texts = problems
      .filter(({ documents }) => documents)
      .map((each) =>
        [each.level === 'fail' ? '' : each.level, each.law, each.field ?? each.property].filter(Boolean).join(' '),
      );
    const namespace = name.split('\\')[0];
    found[namespace] = [...new Set([...(found[namespace] ?? []), ...texts])].sort();
  }
  return Object.fromEntries(Object.entries(found).map(([name, texts]) => [name, texts.join(', ')]));
}
