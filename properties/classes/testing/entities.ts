import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, tempFile, tempFolder } from '../../../scripts/dev/testing/cli.js';

const IMPORTS = `use DateTime, DateTimeImmutable, DateTimeInterface, InvalidArgumentException;
use MongoDB\\BSON\\{Decimal128, Document, ObjectId, Persistable, Serializable, Unserializable, UTCDateTime};`;

/** A Persistable. `write` is the body of `bsonSerialize()` if it has a `return`, and else the fields of its array. */
export function entity(members, write, read, head = 'class Entity implements Persistable') {
  return `${head} {
    ${members}
    public function bsonSerialize(): array {
        ${write.includes('return') ? write : `return [${write}];`}
    }
    public function bsonUnserialize(array $data): void {
        ${read}
    }
}
`;
}

/** One that has a single promoted property `$a`, which it writes and reads as it is unless told otherwise. */
export const holding = (type, { doc = '', write = '$this->a', read = "$data['a']", name = 'Entity' } = {}) =>
  entity(
    `public function __construct(${doc && `/** @var ${doc} */`} private ${type} $a) {}`,
    `'a' => ${write}`,
    `$this->a = ${read};`,
    `class ${name} implements Persistable`,
  );

/** A folder with a file for each of these namespaces. */
export function folderOf(namespaces) {
  const folder = tempFolder();
  for (const [name, code] of Object.entries(namespaces))
    writeFileSync(
      join(folder, `${name}.php`),
      `<?php\ndeclare(strict_types=1);\nnamespace ${name};\n${IMPORTS}\n${code}`,
    );
  return folder;
}

/** Runs the command, and gives its JSON report too. `stdout` is the report for people. */
export async function classes(paths, ...flags) {
  const json = join(tempFolder(), 'report.json');
  const result = await cli(['classes', ...[paths].flat(), '--json', json, ...flags]);
  const report = result.stdout === '' ? undefined : (await import(json, { with: { type: 'json' } })).default;
  return { ...result, report, of: (name) => report.classes.find((each) => each.name === name) };
}

/** Stands for mongodb/mongodb: the two classes of its type map, and the interfaces of its codecs. */
export const library = () =>
  tempFile(
    'library.php',
    `<?php
namespace MongoDB\\Model {
    abstract class Model extends \\ArrayObject implements \\MongoDB\\BSON\\Serializable, \\MongoDB\\BSON\\Unserializable {
        public function bsonSerialize(): array { return $this->getArrayCopy(); }
        public function bsonUnserialize(array $data): void { $this->exchangeArray($data); }
    }
    class BSONArray extends Model {}
    class BSONDocument extends Model {}
}
namespace MongoDB\\Codec {
    interface Codec {}
    interface DocumentCodec extends Codec {}
}`,
  );

/** One that writes and reads all its properties, but for those that it `loses`. */
export const keeping = (members, loses = [], head = undefined) =>
  entity(
    members,
    `return array_diff_key(get_object_vars($this), array_flip(${JSON.stringify(loses)}));`,
    'foreach ($data as $key => $value) { property_exists($this, $key) && $this->$key = $value; }',
    head,
  );

/** What a run says of each `Entity`: its status, and the property and the PHP of each problem that is no warning. */
export function summaryOf({ report }) {
  const entities = report.classes.filter(({ name }) => name.endsWith('\\Entity'));
  const textOf = ({ property, build }) => `$${property}: ${build.join(' ').replace(/\\\w+\\(?![\w\\]*\\)/g, '')}`;
  return Object.fromEntries(
    entities.map(({ name, status, problems }) => [
      name.split('\\')[0],
      [status, ...problems.filter(({ level }) => level !== 'warn').map(textOf)].join(' '),
    ]),
  );
}

/** Runs a table of `[code, what summaryOf() has to say of it]`, where that is a text or a pattern. */
export async function assertTable(table, ...flags) {
  const folder = folderOf(Object.fromEntries(Object.entries(table).map(([name, [code]]) => [name, code])));
  const run = await classes(folder, ...flags);
  assert.ok(run.report, run.stderr);
  const found = summaryOf(run);
  const expected = Object.entries(table).map(([name, [, wanted]]) => [
    name,
    wanted instanceof RegExp && wanted.test(found[name]) ? found[name] : wanted,
  ]);
  assert.deepEqual(found, Object.fromEntries(expected));
  return run;
}
