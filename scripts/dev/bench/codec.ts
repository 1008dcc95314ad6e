import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, EJSON, serialize, type Document } from 'bson';
import { packagePath } from '../../../vectors/package-files.js';
import { codec, fixed, microseconds, target, type Table } from './measure.js';

/** The reference beside `bson` and ext-mongodb, on the driver benchmark's three documents. */
export function codecSpeed(folder: string, php: string): Table {
  const rows = ['flat', 'deep', 'full'].flatMap((name) => {
    const object = EJSON.parse(readFileSync(join(folder, `${name}_bson.json`), 'utf8'), { relaxed: false }) as Document;
    const bytes = serialize(object);
    if (Buffer.compare(codec.fromPHP(object), bytes) !== 0) throw new Error(`The two codecs write ${name} differently`);
    const [ours, theirs] = [codec.toPHP(bytes), deserialize(bytes)];
    const output = execFileSync(php, [packagePath('scripts', 'dev', 'bench', 'codec.php')], {
      input: bytes,
      encoding: 'utf8',
    });
    const [phpEncode = NaN, phpDecode = NaN] = JSON.parse(output) as number[];
    const row = (task: string, [reference = NaN, bson = NaN]: number[], extension: number): string[] => [
      `${name}, ${task}`,
      fixed(reference),
      fixed(bson),
      fixed(reference / bson, 2),
      fixed(extension),
      target(reference <= bson),
    ];
    return [
      row(
        'encode what each decoded',
        microseconds(
          () => codec.fromPHP(ours),
          () => serialize(theirs),
        ),
        phpEncode,
      ),
      row(
        'encode one and the same object',
        microseconds(
          () => codec.fromPHP(object),
          () => serialize(object),
        ),
        phpEncode,
      ),
      row(
        'decode',
        microseconds(
          () => codec.toPHP(bytes),
          () => deserialize(bytes),
        ),
        phpDecode,
      ),
    ];
  });
  return { header: ['µs a document', 'reference', '`bson`', 'ratio', 'ext-mongodb', 'no slower than `bson`'], rows };
}
