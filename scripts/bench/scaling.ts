import { DEFAULT_RUNS } from '../../properties/runner/options.js';
import { codec, fixed, microseconds, target, timeCli, type CliRun, type Table } from './measure.js';

/** Ten times the work may take this many times as long: caches are outgrown on the way. */
const LINEAR = 15;
const MAX_MEGABYTES = 300;
const KEY_COUNTS = [100, 1000, 10_000];

type Task = (scale: number) => () => unknown;

const fields = (count: number, value: unknown): Record<string, unknown> =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`field${index}`, value]));

const TASKS: Record<string, Task> = {
  ...forEachSize('encode', (count) => encoding(new codec.StdClass(Object.entries(fields(count, 1))))),
  ...forEachSize('decode', (count) => decoding(fields(count, 1))),
  'encode a string of 1 MB': (scale) => encoding({ text: 'a'.repeat(1e6 * scale) }),
  'decode a string of 1 MB': (scale) => decoding({ text: 'a'.repeat(1e6 * scale) }),
  'decode 100 documents by 100 field paths': (scale) => decoding(fields(100 * scale, {}), fields(100 * scale, 'array')),
};

function forEachSize(verb: string, task: (count: number) => () => unknown): Record<string, Task> {
  return Object.fromEntries(
    KEY_COUNTS.map((count): [string, Task] => [`${verb} ${fixed(count, 0)} keys`, (scale) => task(count * scale)]),
  );
}

/** What decoding 1,000 keys costs with no codec at all. */
function fillingAMap(scale: number): () => unknown {
  const keys = Object.keys(fields(1000 * scale, 1));
  return () => keys.reduce((map, key) => map.set(key, 1), new Map());
}

function taskRow(what: string, task: Task, isJudged = true): string[] {
  const [usual = NaN, large = NaN] = microseconds(task(1), task(10));
  const verdict = isJudged ? target(large / usual <= LINEAR) : '';
  return [what, `${fixed(usual, 0)} µs`, `${fixed(large, 0)} µs`, fixed(large / usual), verdict];
}

function encoding(value: unknown): () => unknown {
  return () => codec.fromPHP(value);
}

function decoding(value: unknown, fieldPaths = {}): () => unknown {
  const bytes = codec.fromPHP(value);
  return () => codec.toPHP(bytes, { fieldPaths });
}

function* dump(megabytes: number): Generator<Uint8Array> {
  const items = Array.from({ length: 5 }, (_, index) => ({
    sku: `item-${index}`,
    count: index,
    note: 'n'.repeat(120),
  }));
  const document = codec.fromPHP({ _id: new codec.ObjectId('507f1f77bcf86cd799439011'), name: 'An order', items });
  const chunk = Buffer.concat(Array.from({ length: 1000 }, () => document));
  for (let sent = 0; sent < megabytes * 1e6; sent += chunk.length) yield chunk;
}

function commandRow(what: string, usual: CliRun, large: CliRun): string[] {
  const cell = ({ seconds, megabytes }: CliRun): string => `${fixed(seconds)} s, ${fixed(megabytes, 0)} MB`;
  const ratio = large.seconds / usual.seconds;
  return [what, cell(usual), cell(large), fixed(ratio), target(ratio <= LINEAR && large.megabytes < MAX_MEGABYTES)];
}

/** The usual size beside ten times that. */
export async function scaling(php: string): Promise<Table> {
  const rows = Object.entries(TASKS).map(([what, task]) => taskRow(what, task));
  rows.push(taskRow('for comparison: fill a bare `Map` with 1,000 keys', fillingAMap, false));
  const check = (runs: number): Promise<CliRun> => timeCli(['check', '--php', php, '--runs', String(runs)]);
  rows.push(
    commandRow(`\`check --php\`, ${DEFAULT_RUNS} runs`, await check(DEFAULT_RUNS), await check(10 * DEFAULT_RUNS)),
  );
  rows.push(
    commandRow(
      '`inspect`, a dump of 100 MB',
      await timeCli(['inspect'], dump(100)),
      await timeCli(['inspect'], dump(1000)),
    ),
  );
  return {
    header: ['what', 'that size', 'ten times that', 'time ratio', `at most ${LINEAR}, under ${MAX_MEGABYTES} MB`],
    rows,
  };
}
