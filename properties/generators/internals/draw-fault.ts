import * as ElementType from '../../../reference/element-type.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { pclassEntry } from '../../../vectors/pclass.js';
import {
  array,
  bool,
  hooked,
  int,
  isContainer,
  isPacked,
  list,
  NULL,
  stdClass,
  string,
  withEntry,
} from '../../../vectors/value.js';
import type { ArrayValue, Container, Damaged, Flaw, ObjectValue, Value } from '../../../vectors/value.js';
import { fieldPathsOf } from '../../cases/field-paths.js';
import { MISSING, NOT_CONCRETE, NOT_UNSERIALIZABLE, PERSISTABLE, RESERVED, SERIALIZABLE } from './class-names.js';
import type { Dice } from './dice.js';
import { drawScalar } from './draw-scalar.js';
import { INVALID_UTF8 } from './draw-text.js';
import { drawFieldPaths } from './draw-type-map.js';

/** Puts a value somewhere in a tree. `make` is told how many objects enclose the place. */
export function plant<T extends Container>(
  dice: Dice,
  tree: T,
  make: (enclosingObjects: number) => Value,
  outer = 0,
): T {
  const enclosing = outer + Number(tree.kind === 'object');
  if (tree.kind === 'object' && tree.data) {
    return { ...tree, data: plant(dice, isContainer(tree.data) ? tree.data : array([]), make, enclosing) };
  }
  const index = dice.int(0, tree.entries.length);
  const entry = tree.entries[index];
  if (!entry)
    return withEntry(tree, tree.kind === 'array' && isPacked(tree.entries) ? String(index) : 'zz', make(enclosing));
  const [key, value] = entry;
  const planted = isContainer(value) && dice.chance(0.85) ? plant(dice, value, make, enclosing) : make(enclosing);
  return { ...tree, entries: tree.entries.with(index, [key, planted]) };
}

const instanceOf = (className: string): ObjectValue => ({ kind: 'object', className, entries: [] });

/** Something that must be refused wherever it stands. */
export function drawUnencodable(dice: Dice, enclosingObjects: number): Value {
  const hookClass = dice.pick([...SERIALIZABLE, ...PERSISTABLE]);
  const wrongReturns = [
    NULL,
    bool(false),
    string('a'),
    drawScalar(dice),
    instanceOf('MyClass'),
    hooked('SuiteWriter', list([])),
  ];
  const cycle = (levels: number): Value => ({ kind: 'ancestor', levels });
  return dice.pick<() => Value>([
    (): Value => ({ kind: 'resource' }),
    (): Value => string(dice.pick(['', 'k'.repeat(dice.int(1, 70))]) + dice.pick(INVALID_UTF8)),
    (): Value => array([[dice.pick(['\0', 'a\0', 'a\0b', '\0a', '0\0']), NULL]]),
    (): Value => stdClass([['a\0b', NULL]]),
    (): Value => ({ kind: 'enum', enumName: 'SuiteUnit', caseName: 'One' }),
    (): Value => instanceOf(dice.pick(['SuiteType', 'SuiteTypeChild'])),
    (): Value => hooked(hookClass, dice.pick(wrongReturns)),
    (): Value => hooked(hookClass, dice.pick([...wrongReturns, cycle(0)])),
    (): Value => hooked(dice.pick(['SuiteThrows', 'SuiteWriterThrows']), list([])),
    (): Value => (enclosingObjects > 0 ? cycle(dice.int(0, enclosingObjects - 1)) : stdClass([['a', cycle(0)]])),
  ])();
}

/** Each is invalid whatever bytes follow it. */
const DAMAGE: readonly (readonly [Flaw, number, string])[] = [
  ['value', ElementType.STRING, '00000000'],
  ['value', ElementType.STRING, 'ffffffff6100'],
  ['value', ElementType.STRING, 'ffffff7f6100'],
  ['value', ElementType.STRING, '020000006162'],
  ['value', ElementType.CODE, '020000006162'],
  ['value', ElementType.BOOLEAN, '02'],
  ['value', ElementType.BOOLEAN, 'ff'],
  ['value', ElementType.BINARY, 'ffffffff00'],
  ['value', ElementType.BINARY, 'ffffff7f0061'],
  ['value', ElementType.BINARY, '05000000020200000061'],
  ['value', ElementType.DOCUMENT, 'ffffff7f00'],
  ['value', ElementType.ARRAY, 'fbffffff00'],
  ['value', ElementType.DOCUMENT, '060000000000'],
  ['embedded-frame', ElementType.DOCUMENT, '0500000001'],
  ['embedded-frame', ElementType.ARRAY, '080000000a3000ff'],
  ['embedded-frame', ElementType.DOCUMENT, '04000000'],
  ['utf8', ElementType.STRING, '02000000ff00'],
  ['utf8', ElementType.STRING, '04000000eda08000'],
  ['utf8', ElementType.STRING, '0300000061c300'],
  ['utf8', ElementType.CODE, '02000000e900'],
  ['utf8', ElementType.DOCUMENT, '080000000aff0000'],
  ['type', 0x14, ''],
  ['type', 0x80, ''],
  ['type', 0xfe, '00000000'],
];

export function drawDamage(dice: Dice): Damaged {
  const [flaw, type, hex] = dice.pick(DAMAGE);
  return { kind: 'damaged', flaw, type, hex };
}

/** A small document that is cut short, runs on, or lies about its length. */
export function drawBrokenFrame(dice: Dice): Damaged {
  const bytes = writeBson(
    stdClass(dice.times(dice.int(0, 2), (index) => [`k${index}`, dice.pick([NULL, int(0), string('a')])])),
  );
  const changed = (index: number, byte: number): Buffer => Buffer.from(bytes).fill(byte, index, index + 1);
  const broken = dice.pick([
    bytes.subarray(0, dice.int(0, bytes.length - 1)),
    Buffer.concat([bytes, dice.pick([Buffer.of(0), Buffer.of(1), bytes])]),
    changed(0, bytes.length + dice.pick([-1, 1])),
    changed(dice.int(1, 3), dice.pick([1, 0xff])),
    changed(bytes.length - 1, dice.pick([1, 0xff])),
  ]);
  return { kind: 'damaged', flaw: 'frame', type: ElementType.DOCUMENT, hex: broken.toString('hex') };
}

export function drawThrowingDocument(dice: Dice): Value {
  return stdClass(dice.chance(0.5) ? [pclassEntry('SuiteThrows')] : [['a', NULL], pclassEntry('SuiteThrows')]);
}

/** The type map with one invalid entry. */
export function spoilTypeMap(dice: Dice, typeMap: ArrayValue, document: Container): ArrayValue {
  const withPath = (path: string, mapping: Value): ArrayValue =>
    withEntry(typeMap, 'fieldPaths', withEntry(array(fieldPathsOf(typeMap)), path, mapping));
  if (dice.chance(0.15))
    return withPath(dice.pick(['', '.', '.a', 'a.', 'a..b', '$.', '0', '7', '-1']), string('array'));
  if (dice.chance(0.03)) return withEntry(typeMap, 'fieldPaths', dice.pick([string('array'), int(1), bool(true)]));
  const names = dice.weighted([
    [4, MISSING],
    [3, NOT_CONCRETE],
    [4, NOT_UNSERIALIZABLE],
    [0.3, RESERVED],
  ]);
  const mapping = dice.chance(0.95) ? string(dice.pick(names)) : int(dice.int(1, 9));
  if (dice.chance(0.6)) return withEntry(typeMap, dice.pick(['root', 'document', 'array']), mapping);
  return withPath(drawFieldPaths(dice, document, 1)[0]?.[0] ?? 'a', mapping);
}
