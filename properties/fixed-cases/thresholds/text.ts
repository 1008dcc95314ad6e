import { array, int, NULL, stdClass, string, type Entry, type Value } from '../../../vectors/value.js';
import { decoding, encoding } from '../../cases/case.js';
import { powersUpTo, threshold, type ThresholdCase } from './sizes.js';

interface Holder {
  readonly name: string;
  readonly limit: number;
  readonly rule: string;
  readonly hold: (text: string) => Entry;
  /** The oddities that it can hold. */
  readonly takes: RegExp;
}

const valued =
  (make: (text: string) => Value) =>
  (text: string): Entry => ['a', make(text)];

const HOLDERS: readonly Holder[] = [
  { name: 'string', limit: 65_536, rule: 'string/long', hold: valued(string), takes: /./ },
  { name: 'key', limit: 4096, rule: 'key/long', hold: (text) => [text, NULL], takes: /bytes|null|dot/ },
  { name: 'code', limit: 1024, rule: 'type/code', hold: valued((code) => ({ kind: 'code', code })), takes: /two/ },
  {
    name: 'pattern',
    limit: 1024,
    rule: 'type/regex',
    hold: valued((pattern) => ({ kind: 'regex', pattern, flags: '' })),
    takes: /two/,
  },
];

const ODDITIES = {
  'two-bytes': 'é',
  'three-bytes': '日',
  'four-bytes': '😀',
  null: '\0',
  dot: '.',
  invalid: '\udcff',
  'cut-short': '\udce2\udc82',
};

const filler = (length: number): string => 'x'.repeat(length);

/** Strings, keys, code, patterns and binaries, by their length in bytes. */
export function* textThresholds(): Generator<ThresholdCase> {
  for (const { name, limit, rule, hold, takes } of HOLDERS) {
    for (const size of powersUpTo(limit)) {
      for (const offset of size > 4096 ? [0] : [-1, 0, 1])
        yield* bothWays(`${name}/plain${offset}`, size, [hold(filler(size + offset))], rule);
      for (const [oddity, text] of Object.entries(ODDITIES).filter(
        ([each]) => takes.test(each) && (each !== 'dot' || name === 'key'),
      )) {
        const places = {
          across: filler(size - 1) + text + filler(2),
          last: filler(size) + text,
          first: text + filler(size),
        };
        // A bug that shows past one size shows past the next too, so the costly sizes are tried only where they differ.
        const isWorthIt = (place: string): boolean =>
          size <= 256 || size === limit || (place === 'across' && (size <= 4096 || /two|four/.test(oddity)));
        for (const [place, odd] of Object.entries(places).filter(([each]) => isWorthIt(each))) {
          yield* bothWays(
            `${name}/${oddity}-${place}`,
            size,
            [hold(odd)],
            undefined,
            size === 256 && place === 'across',
          );
        }
      }
      if (size > 4096) continue;
      const twins = ['a', 'b'].map((end, index): Entry =>
        name === 'key' ? [filler(size) + end, int(index)] : [end, hold(filler(size) + end)[1]],
      );
      yield* bothWays(`${name}/twins`, size, twins, rule);
    }
  }
  for (const size of powersUpTo(65_536)) {
    for (const subtype of size > 4096 ? [0] : [0, 2, 0x80]) {
      const binary = (last: string): Value => ({ kind: 'binary', subtype, hex: '00'.repeat(size - 1) + last });
      yield* bothWays(
        `binary/subtype-${subtype}`,
        size,
        [
          ['a', binary('ff')],
          ['b', binary('fe01')],
        ],
        'type/binary',
      );
    }
    // Each kind of value, written where a buffer of this size runs out.
    const crossing: Record<string, Value> = { int64: int(2n ** 40n + 1n), document: stdClass([['b', string('é')]]) };
    for (const [kind, value] of Object.entries(crossing)) {
      if (size > 32)
        yield* bothWays(`offset/${kind}`, size, [
          ['a', string(filler(size - 18))],
          ['b', value],
          ['c', NULL],
        ]);
    }
  }
}

function bothWays(
  name: string,
  size: number,
  entries: readonly Entry[],
  rule?: string,
  isForEveryCall?: boolean,
): ThresholdCase[] {
  return [encoding(array(entries)), decoding(stdClass(entries))].map((testCase) =>
    threshold(name, size, testCase, size > 16 ? rule : undefined, isForEveryCall),
  );
}
