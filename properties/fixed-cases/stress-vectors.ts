import { writeBson } from '../../vectors/bson/write-bson.js';
import { NO_TYPE_MAP, thrown, UNEXPECTED_VALUE } from '../../vectors/exchange.js';
import { pclassEntry } from '../../vectors/pclass.js';
import { array, hooked, list, NULL, stdClass, string, type Value } from '../../vectors/value.js';
import { goldenVectors, type Vector } from '../../vectors/vector.js';
import { GUARANTEED_DEPTH } from '../cases/marks/common-marks.js';

const TOWER_LEVELS = 50_000;

/**
 * Documents nested deeply enough to overflow a native stack. The innermost holds an unknown type, so that an
 * implementation with no limit refuses it too, and no adapter has to describe it.
 */
export const TOWER = {
  bson: towerBytes(),
  php: [
    `// ${TOWER_LEVELS} levels of {"a": {"a": …}}, the innermost with an unknown type`,
    `for ($bson = '', $level = ${TOWER_LEVELS}; $level > 0; $level--) $bson .= pack('V', 8 * $level + 8) . "\\x03a\\0";`,
    `$bson .= "\\x08\\0\\0\\0\\x42a\\0\\0" . str_repeat("\\0", ${TOWER_LEVELS});`,
  ],
};

function towerBytes(): Buffer {
  const bytes = Buffer.alloc(8 * TOWER_LEVELS + 8);
  for (let level = 0; level <= TOWER_LEVELS; level++) {
    bytes.writeInt32LE(bytes.length - 8 * level, 7 * level);
    bytes[7 * level + 4] = level < TOWER_LEVELS ? 0x03 : 0x42;
    bytes[7 * level + 5] = 0x61;
  }
  return bytes;
}

function nest(levels: number, wrap: (inner: Value) => Value): Value {
  let value = NULL;
  for (let level = 0; level < levels; level++) value = wrap(value);
  return value;
}

/** A field that is `value` in PHP, has the tree `bson`, and comes back as `decoded`. */
function bothWays(name: string, rule: string, value: Value, bson = value, decoded = value): [Vector, Vector] {
  const bytes = writeBson(stdClass([['a', bson]]));
  const shared = { source: 'built from the BSON specification', unmoved: true };
  return [
    {
      ...shared,
      id: `stress/encode/${name}`,
      rule: `encode/${rule}`,
      request: { op: 'encode', value: array([['a', value]]) },
      expected: [{ kind: 'bson', bson: bytes }],
    },
    {
      ...shared,
      id: `stress/decode/${name}`,
      rule: `decode/${rule}`,
      request: { op: 'decode', bson: bytes, typeMap: NO_TYPE_MAP },
      expected: [{ kind: 'value', value: stdClass([['a', decoded]]) }],
    },
  ];
}

export function builtInVectors(): Vector[] {
  return [...goldenVectors(), ...stressVectors()];
}

/** Vectors too large to keep as files. Each expected result follows from how its input is built. */
function stressVectors(): Vector[] {
  const deep = (wrap: (inner: Value) => Value): Value => nest(GUARANTEED_DEPTH, wrap);
  const tooDeep = nest(GUARANTEED_DEPTH + 10, (inner) => list([inner]));
  const [written, read] = bothWays('past-the-limit', 'nesting/limit', tooDeep);
  const mark = pclassEntry('OurClass');
  const times = <T>(length: number, make: (index: number) => T): T[] =>
    Array.from({ length }, (_, index) => make(index));
  return [
    ...bothWays(
      'deep-lists',
      'nesting/deep',
      deep((inner) => list([inner])),
    ),
    ...bothWays(
      'deep-objects',
      'nesting/deep',
      deep((inner) => stdClass([['a', inner]])),
    ),
    ...bothWays(
      'deep-persistables',
      'nesting/deep',
      deep((inner) => hooked('OurClass', array([['a', inner]]))),
      deep((inner) => stdClass([mark, ['a', inner]])),
      deep((inner) => hooked('OurClass', array([mark, ['a', inner]]))),
    ),
    // The reference stops at 100 levels on encode, and reads on.
    { ...written, expected: [thrown(UNEXPECTED_VALUE), ...written.expected] },
    { ...read, expected: [...read.expected, thrown(UNEXPECTED_VALUE)] },
    ...bothWays('long-list', 'array/long', list(times(1100, () => NULL))),
    // More containers side by side than any limit on depth, for a counter that never goes down.
    ...bothWays('many-siblings', 'array/long', list(times(1100, (index) => (index % 2 ? list([]) : stdClass([]))))),
    ...bothWays('wide-document', 'key/order', stdClass(times(300, (index) => [`k${index}`, NULL]))),
    // Short keys and texts of every width, all the way past the sizes at which a buffer has to grow.
    ...bothWays(
      'many-short-texts',
      'string/unicode',
      list([...times(2600, () => string('k'.repeat(23))), ...times(40, () => string('日'.repeat(700)))]),
    ),
    ...bothWays('long-string', 'string/unicode', string('é'.repeat(70_000))),
    ...bothWays('long-ascii', 'string/long', string('x'.repeat(70_000))),
    ...bothWays('long-key', 'key/long', stdClass([['k'.repeat(70_000), NULL]])),
    ...bothWays('long-binary', 'type/binary', { kind: 'binary', subtype: 0, hex: '00'.repeat(70_000) }),
    {
      id: 'stress/decode/tower',
      rule: 'decode/nesting/limit',
      source: 'ext-mongodb 2.0.0',
      request: { op: 'decode', bson: TOWER.bson, typeMap: NO_TYPE_MAP },
      expected: [thrown(UNEXPECTED_VALUE)],
    },
  ];
}
