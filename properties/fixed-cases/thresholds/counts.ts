import { pclassEntry } from '../../../vectors/pclass.js';
import {
  array,
  bool,
  float,
  hooked,
  int,
  list,
  NULL,
  objectOf,
  stdClass,
  string,
  type Entry,
  type Value,
} from '../../../vectors/value.js';
import { decoding, encoding } from '../../cases/case.js';
import { powersUpTo, threshold, times, type ThresholdCase } from './sizes.js';

const LARGEST = 1024;
const TRUE = bool(true);
const SHARED = objectOf('stdClass', [['a', TRUE]], undefined, true);

const IN_BOTH: Record<string, Value> = {
  null: NULL,
  float: float(1),
  int64: int(2n ** 31n),
  unicode: string('é'),
  invalid: string('\udcff'),
  list: list([]),
  object: stdClass([]),
};
const IN_PHP: Record<string, Value> = {
  ...IN_BOTH,
  sparse: array([['1', TRUE]]),
  private: objectOf('MyClass', [
    ['foo', TRUE],
    ['fpr', TRUE],
  ]),
  serializable: hooked('SuiteWriter', list([TRUE])),
  persistable: hooked('OurClass', list([TRUE])),
  enum: { kind: 'enum', enumName: 'SuiteSuit', caseName: 'Hearts' },
  resource: { kind: 'resource' },
};
const IN_BSON: Record<string, Value> = {
  ...IN_BOTH,
  'list-like': stdClass([['0', TRUE]]),
  pclass: stdClass([pclassEntry('OurClass')]),
  corrupt: { kind: 'damaged', flaw: 'value', type: 8, hex: '02' },
};

/** The ways in which one key of 0..n-1 can be wrong. */
const WRONG_KEYS: Record<string, (keys: string[], at: number) => string[]> = {
  gap: (keys, at) => keys.map((key, index) => (index < at ? key : String(index + 1))),
  swap: (keys, at) => keys.with(at, String(Math.abs(at - 1))).with(Math.abs(at - 1), String(at)),
  string: (keys, at) => keys.with(at, 'a'),
  lookalike: (keys, at) => keys.with(at, `0${at}`),
};

const field = (value: Value): Entry[] => [['a', value]];
const named = (values: readonly Value[]): Entry[] =>
  values.map((value, index) => [`k${String(index).padStart(5, '0')}`, value]);

/** Elements, fields and levels, by their number. */
export function* countThresholds(): Generator<ThresholdCase> {
  for (const size of powersUpTo(LARGEST)) yield* lists(size);
  for (const size of powersUpTo(LARGEST)) yield* documents(size);
  for (const size of [...powersUpTo(64), 97]) yield* levels(size);
  for (const size of [4096, 10_000]) {
    const long = list(times(size + 1, (index) => int(index)));
    yield threshold('list/plain', size, decoding(stdClass(field(long))), 'array/long');
    yield threshold('list/plain', size, encoding(array(field(long))), 'array/long');
    yield threshold(
      'list/gap-last',
      size,
      encoding(array(field(array([...long.entries, [String(size + 2), TRUE]])))),
      'array/long',
    );
  }
}

/** Where the odd one stands among `size + 2`: just past the threshold, and at either end. */
function placesIn(size: number): [string, number][] {
  const places: [string, number][] = [
    ['across', size],
    ['first', 0],
    ['last', size + 1],
  ];
  return size <= 16 ? places : size === 128 ? places : places.slice(0, 1);
}

/** A bug that shows past one size shows past the next too, so the costly sizes take few oddities. */
function odditiesAt(size: number, all: Record<string, Value>): [string, Value][] {
  return size <= 32 || size === 128 || size === LARGEST ? Object.entries(all) : [];
}

function* lists(size: number): Generator<ThresholdCase> {
  const plain = times(size + 2, (): Value => TRUE);
  const rule = size > 10 ? 'array/long' : undefined;
  for (const count of [size - 1, size, size + 1]) {
    const counted = list(times(count, (index) => int(index)));
    yield threshold(`list/plain${count - size}`, size, encoding(array(field(counted))), rule, size === 256);
    yield threshold(`list/plain${count - size}`, size, decoding(stdClass(field(counted))), rule, size === 256);
  }
  for (const [place, at] of placesIn(size)) {
    for (const [name, spoil] of Object.entries(WRONG_KEYS)) {
      const odd = array(spoil(times(size + 2, String), at).map((key) => [key, TRUE]));
      yield threshold(`list/${name}-${place}`, size, encoding(array(field(odd))), rule, size === 128 && at === size);
      if (size > 128 || name !== 'gap') continue;
      yield threshold(`hook/${name}-${place}`, size, encoding(array(field(hooked('SuiteWriter', odd)))), rule);
      yield threshold(`list/${name}-${place}`, size, decoding(stdClass(field(odd))));
    }
    for (const [name, odd] of odditiesAt(size, IN_PHP))
      yield threshold(`list/${name}-value-${place}`, size, encoding(array(field(list(plain.with(at, odd))))));
    for (const [name, odd] of odditiesAt(size, IN_BSON))
      yield threshold(`list/${name}-value-${place}`, size, decoding(stdClass(field(list(plain.with(at, odd))))));
  }
  if (size > 256) return;
  const objects = times(size, (index) => hooked('OurClass', array([['a', int(index)]])));
  yield threshold('objects/shared-at-both-ends', size, encoding(array(field(list([SHARED, ...objects, SHARED])))));
  yield threshold(
    'objects/cycle-last',
    size,
    encoding(stdClass(field(list([...objects, { kind: 'ancestor', levels: 0 }])))),
  );
  const stored = times(size + 1, (index) => stdClass([pclassEntry(index < size ? 'OurClass' : 'TheirClass')]));
  yield threshold('objects/other-class-last', size, decoding(stdClass(field(list(stored)))));
}

function* documents(size: number): Generator<ThresholdCase> {
  const plain = named(times(size + 2, () => TRUE));
  const oddFields: Record<string, Entry> = {
    integer: ['0', TRUE],
    empty: ['', TRUE],
    reserved: ['__proto__', TRUE],
    unicode: ['é', TRUE],
    pclass: pclassEntry('OurClass'),
  };
  for (const [place, at] of placesIn(size)) {
    for (const [name, odd] of Object.entries(oddFields).filter(
      ([each]) => size <= 128 || size === LARGEST || each === 'pclass',
    )) {
      const fields = plain.with(at, odd);
      const value = name === 'pclass' ? hooked('TheirClass', array(fields)) : stdClass(fields);
      yield threshold(`fields/${name}-${place}`, size, encoding(value), undefined, size === 32);
      yield threshold(`fields/${name}-${place}`, size, decoding(stdClass(fields)), undefined, size === 32);
    }
    yield threshold(`fields/null-byte-${place}`, size, encoding(array(plain.with(at, ['a\0b', TRUE]))));
    yield threshold(`fields/repeated-${place}`, size, decoding(stdClass(plain.with(at, [plain[1]?.[0] ?? '', NULL]))));
  }
}

function* levels(size: number): Generator<ThresholdCase> {
  const nest = (inner: Value, wrap: (value: Value, level: number) => Value): Value =>
    times(size, (level) => level).reduce((value, level) => wrap(value, level), inner);
  const mixed = (value: Value, level: number): Value => (level % 2 ? list([value]) : stdClass(field(value)));
  // On a bad first field at every eighth level, 1.15 reads stray memory. That is left to decode/corrupt/message, which may vary.
  const afterASoundField = (value: Value, level: number): Value =>
    level === 0 ? stdClass([['b', TRUE], ...field(value)]) : mixed(value, level);
  const isWorthIt = size <= 16 || size === 97;
  for (const [name, odd] of Object.entries(isWorthIt ? IN_PHP : { null: NULL }))
    yield threshold(`depth/${name}`, size, encoding(array(field(nest(odd, mixed)))));
  for (const [name, odd] of Object.entries(isWorthIt ? IN_BSON : { null: NULL }))
    yield threshold(`depth/${name}`, size, decoding(stdClass(field(nest(odd, afterASoundField)))));
  const objects = (value: Value): Value => stdClass(field(value));
  yield threshold('depth/long-cycle', size, encoding(nest({ kind: 'ancestor', levels: size - 1 }, objects)));
  yield threshold('depth/late-cycle', size, encoding(nest({ kind: 'ancestor', levels: 0 }, objects)));
  yield threshold('depth/shared', size, encoding(nest(list([SHARED, SHARED]), objects)));
  yield threshold(
    'depth/hooks',
    size,
    encoding(nest(IN_PHP.persistable ?? NULL, (value) => hooked('SuiteWriter', list([value])))),
  );
}
