import { DEFAULT_RUNS } from '../../../properties/runner/options.js';
import { codec, fixed, microseconds, target, timeCli, type CliRun, type Table } from './measure.js';

/** For a command, ten times the work may take this many times as long: caches are outgrown on the way. */
const LINEAR = 15;
const MAX_MEGABYTES = 300;
/** Over a range of a thousand, quadratic work grows 1,000 times as fast as the bare task, and n^1.5 over 30 times. */
const BESIDE_BARE = 5;

type Task = (size: number) => () => unknown;

interface Growth {
  readonly what: string;
  readonly sizes: readonly [number, number];
  readonly task: Task;
  /** The same use of memory with no codec: it meets the same steps in V8's heap. */
  readonly bare: Task;
}

const fields = (count: number, value: unknown): Record<string, unknown> =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`field${index}`, value]));

const fillingAMap: Task = (count) => {
  const keys = Object.keys(fields(count, 1));
  return () => keys.reduce((map, key) => map.set(key, 1), new Map());
};

const copyingText: Task = (length) => {
  const text = 'a'.repeat(length);
  return () => Buffer.from(text).toString();
};

const KEYS = { sizes: [100, 100_000], bare: fillingAMap } as const;
const BYTES = { sizes: [10_000, 10_000_000], bare: copyingText } as const;

const GROWTHS: readonly Growth[] = [
  { ...KEYS, what: 'encode keys', task: (count) => encoding(new codec.StdClass(Object.entries(fields(count, 1)))) },
  { ...KEYS, what: 'decode keys', task: (count) => decoding(fields(count, 1)) },
  { ...KEYS, what: 'decode by field paths', task: (count) => decoding(fields(count, {}), fields(count, 'array')) },
  { ...BYTES, what: 'encode bytes of a string', task: (length) => encoding({ text: 'a'.repeat(length) }) },
  { ...BYTES, what: 'decode bytes of a string', task: (length) => decoding({ text: 'a'.repeat(length) }) },
];

function growthRow({ what, sizes, task, bare }: Growth): string[] {
  const [small = NaN, large = NaN, bareSmall = NaN, bareLarge = NaN] = microseconds(
    ...sizes.map(task),
    ...sizes.map(bare),
  );
  const linear = Math.max(sizes[1] / sizes[0], bareLarge / bareSmall);
  return [
    `${what}, ${fixed(sizes[0], 0)} to ${fixed(sizes[1], 0)}`,
    `${fixed(small, 0)} µs`,
    `${fixed(large, 0)} µs`,
    `${fixed(large / small, 0)}; bare ${fixed(bareLarge / bareSmall, 0)}`,
    target(large / small <= BESIDE_BARE * linear),
  ];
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

/** The codec over its whole range of sizes, and the commands at ten times the usual size. */
export async function scaling(php: string): Promise<Table> {
  const rows = GROWTHS.map(growthRow);
  const check = (runs: number): Promise<CliRun> => timeCli(['check', '--php', php, '--runs', String(runs)]);
  rows.push(
    commandRow(`\`check --php\`, ${DEFAULT_RUNS} runs`, await check(DEFAULT_RUNS), await check(10 * DEFAULT_RUNS)),
  );
  rows.push(
    commandRow(
      '`inspect`, a dump of 100 MB',
      await timeCli(['inspect'], { input: dump(100) }),
      await timeCli(['inspect'], { input: dump(1000) }),
    ),
  );
  return {
    header: ['what', 'small', 'large', 'time ratio', 'linear'],
    rows,
  };
}
