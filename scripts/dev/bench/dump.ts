import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ClassesReport } from '../../../properties/classes/report.js';
import { temporaryFolder } from '../../../properties/php/temporary-folder.js';
import { grouped } from '../../../properties/show/counts.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { pclassEntry } from '../../../vectors/pclass.js';
import { bool, float, int, list, stdClass, string, type Value } from '../../../vectors/value.js';
import { fixed, median, target, timeCli, type CliRun, type Table } from './measure.js';

const DOCUMENTS = 200_000;
const DIFFERENT = 5000;
const ROUNDS = 3;
const MAX = { ratio: 5, megabytes: 300, growth: 11 };

/** What the version that reads the dump does with the field `mail`. */
const VERSIONS = {
  'reads every field': ["'mail' => $this->mail", "$data['mail']", 'pass'],
  'renames a field with care': ["'email' => $this->mail", "$data['email'] ?? $data['mail']", 'pass'],
  'loses a field of each': ["'email' => $this->mail", "$data['email'] ?? ''", 'fail'],
  'throws on each': ["'email' => $this->mail", "$data['email']", 'fail'],
} as const;

type Version = (typeof VERSIONS)[keyof typeof VERSIONS];

const sourceOf = ([write, read]: Version): string => `<?php
use MongoDB\\BSON\\{ObjectId, Persistable, UTCDateTime};
final class Line implements Persistable {
  public function __construct(private string $sku, private int $count, private float $price) {}
  public function bsonSerialize(): array { return ['sku' => $this->sku, 'count' => $this->count, 'price' => $this->price]; }
  public function bsonUnserialize(array $data): void { ['sku' => $this->sku, 'count' => $this->count, 'price' => $this->price] = $data; }
}
final class Order implements Persistable {
  /** @param list<Line> $lines @param list<string> $tags */
  public function __construct(private ObjectId $id, private string $mail, private string $note, private bool $paid,
    private UTCDateTime $placed, private array $lines, /** @var list<string> */ private array $tags) {}
  public function bsonSerialize(): array {
    return ['_id' => $this->id, ${write}, 'note' => $this->note, 'paid' => $this->paid, 'placed' => $this->placed,
      'lines' => $this->lines, 'tags' => $this->tags];
  }
  public function bsonUnserialize(array $data): void {
    ['_id' => $this->id, 'note' => $this->note, 'paid' => $this->paid, 'placed' => $this->placed, 'lines' => $this->lines,
      'tags' => $this->tags] = $data;
    $this->mail = ${read};
  }
}`;

/** About 1 KB, in some fifty values. */
function orderOf(number: number): Buffer {
  const line = (at: number): Value =>
    stdClass([
      pclassEntry('Line'),
      ['sku', string(`sku-${number}-${at}`)],
      ['count', int(at)],
      ['price', float(at + 0.95)],
    ]);
  return writeBson(
    stdClass([
      ['_id', { kind: 'objectId', hex: number.toString(16).padStart(24, '0') }],
      pclassEntry('Order'),
      ['mail', string(`customer-${number}@example.com`)],
      ['note', string('Leave it at the door. '.repeat(15))],
      ['paid', bool(number % 2 === 0)],
      ['placed', { kind: 'date', value: BigInt(Date.UTC(2020, 0) + number) }],
      ['lines', list([1, 2, 3, 4, 5, 6, 7].map(line))],
      ['tags', list(['gift', 'express', 'insured'].map(string))],
    ]),
  );
}

/** `classes --dump` against `inspect --problems`, on the same documents from a pipe. */
export async function dumpSpeed(php: string): Promise<Table> {
  const folder = temporaryFolder('bench');
  const block = Buffer.concat(Array.from({ length: DIFFERENT }, (_, number) => orderOf(number)));
  const inputOf = (count: number): Buffer[] => Array.from({ length: count / DIFFERENT }, () => block);
  const timeClasses = async (version: Version, count: number): Promise<CliRun> => {
    const [file, json] = [join(folder, 'Order.php'), join(folder, 'report.json')];
    writeFileSync(file, sourceOf(version));
    const run = await timeCli(['classes', file, '--php', php, '--dump', '-', '--json', json], {
      input: inputOf(count),
    });
    const { verdict, dump } = JSON.parse(readFileSync(json, 'utf8')) as ClassesReport;
    if (verdict !== version[2] || dump?.documents !== count) throw new Error(readFileSync(json, 'utf8'));
    return run;
  };
  const rows: string[][] = [];
  const addRow = (name: string, runs: readonly CliRun[], ratio: number, than: string, most: number): void => {
    const megabytes = median(runs.map((run) => run.megabytes));
    rows.push([
      ...[name, `${fixed(median(runs.map(({ seconds }) => seconds)))} s`, `${fixed(ratio)} times ${than}`],
      ...[
        `${fixed(megabytes, 0)} MB`,
        `${most} times, ${MAX.megabytes} MB: ${target(ratio <= most && megabytes < MAX.megabytes)}`,
      ],
    ]);
  };
  for (const [name, version] of Object.entries(VERSIONS)) {
    const [runs, ratios]: [CliRun[], number[]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      const inspected = await timeCli(['inspect', '--problems'], { input: inputOf(DOCUMENTS) });
      runs.push(await timeClasses(version, DOCUMENTS));
      ratios.push((runs[round] as CliRun).seconds / inspected.seconds);
    }
    addRow(name, runs, median(ratios), 'inspect', MAX.ratio);
    if (rows.length > 1) continue;
    const large = await timeClasses(version, 10 * DOCUMENTS);
    const growth = large.seconds / median(runs.map(({ seconds }) => seconds));
    addRow('the same, with ten times as many', [large], growth, 'the above', MAX.growth);
  }
  const header = [
    `a class that, of ${grouped(DOCUMENTS)} documents of ${(block.length / DIFFERENT) >> 0} bytes,`,
    'time',
    'which is',
    'memory',
    'target',
  ];
  return { header, rows };
}
