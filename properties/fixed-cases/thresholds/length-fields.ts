import { readBsonOrDamage } from '../../../vectors/bson/read-bson.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { int, list, NULL, stdClass, string, type Value } from '../../../vectors/value.js';
import { decoding } from '../../cases/case.js';
import { threshold, type ThresholdCase } from './sizes.js';

const SCOPED: Value = { kind: 'code', code: 'f', scope: stdClass([['c', NULL]]) };

/** Each value that has a length field, and how far into its payload that stands. */
const LENGTH_FIELDS: Record<string, [Value, number]> = {
  string: [string('x\0\nb'), 0],
  code: [{ kind: 'code', code: 'x' }, 0],
  binary: [{ kind: 'binary', subtype: 0, hex: '780a6200' }, 0],
  'old-binary': [{ kind: 'binary', subtype: 2, hex: '780a6200' }, 0],
  'old-binary-inner': [{ kind: 'binary', subtype: 2, hex: '780a6200' }, 5],
  document: [
    stdClass([
      ['b', NULL],
      ['c', NULL],
    ]),
    0,
  ],
  array: [list([NULL, NULL]), 0],
  scoped: [SCOPED, 0],
  'scoped-code': [SCOPED, 4],
  'scoped-scope': [SCOPED, 10],
};

/**
 * Lengths that lie so that a careless reader lands on valid bytes: by a whole field, which is three bytes here, by
 * the terminator, and by what is lost when the length is read as 8, 16, 24 or 31 bits.
 */
const LIES = [-4, -3, -1, 1, 3, 4, 7, 2 ** 8, 2 ** 16, 2 ** 24, -(2 ** 31)];

export function* lengthFieldCases(): Generator<ThresholdCase> {
  for (const [name, [value, offset]] of Object.entries(LENGTH_FIELDS)) {
    const inner = stdClass([
      ['a', value],
      ['d', NULL],
    ]);
    const settings = {
      root: [inner, 7],
      nested: [
        stdClass([
          ['a', inner],
          ['e', NULL],
          ['f', int(0)],
        ]),
        14,
      ],
    } as const;
    for (const [setting, [document, start]] of Object.entries(settings)) {
      for (const lie of LIES) {
        const bytes = writeBson(document);
        bytes.writeInt32LE(bytes.readInt32LE(start + offset) + lie, start + offset);
        const tree = readBsonOrDamage(bytes);
        if (tree.kind === 'damaged') yield threshold(`length/${name}-${setting}${lie}`, 4, decoding(tree));
      }
    }
  }
}
