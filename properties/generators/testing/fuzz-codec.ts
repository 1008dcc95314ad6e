import { sample } from 'fast-check';
import { fromPHP, toPHP, UnexpectedValueException, type TypeMap } from '../../../reference/index.js';
import { BsonFlaw, tryReadBson } from '../../../vectors/bson/read-bson.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import type { Dice } from '../internals/dice.js';
import { drawDocument } from '../internals/draw-document.js';
import { drawn } from '../internals/drawn.js';
import { declareClasses } from '../../implementations/declared-classes.js';

export interface FuzzCounts {
  accepted: number;
  refused: number;
}

const LYING_LENGTHS = [0, 1, 4, 5, -1, 0x7fffffff, -0x80000000, 0x10000, 0x7ffffffc];
const TYPE_MAPS: readonly TypeMap[] = [
  {},
  { root: 'array', document: 'YourClass', array: 'object' },
  { fieldPaths: { '$.$': 'array' } },
];
const CLASSES = declareClasses(BUILT_IN_CLASSES);

function drawMutatedBytes(dice: Dice): Buffer {
  let bytes = writeBson(drawDocument(dice, { pclass: 0.2, irregular: true }));
  for (let edits = dice.int(1, 3); edits > 0 && bytes.length > 4; edits--) {
    const at = dice.int(0, bytes.length - 1);
    const edit = dice.int(0, 5);
    if (edit === 0) bytes[at] = dice.int(0, 255);
    else if (edit === 1) bytes[at] = bytes.readUInt8(at) + dice.pick([-1, 1]);
    else if (edit === 2) bytes[at] = dice.int(0, 0x13);
    else if (edit === 3) bytes.writeInt32LE(dice.pick(LYING_LENGTHS), Math.min(at, bytes.length - 4));
    else
      bytes = Buffer.concat([
        bytes.subarray(0, at),
        bytes.subarray(edit === 4 ? at + dice.int(1, 8) : dice.int(0, at)),
      ]);
  }
  // Mostly with the outer length mended, or little would get past it.
  if (bytes.length > 4 && dice.chance(0.9)) bytes.writeInt32LE(bytes.length);
  return bytes;
}

/**
 * Decodes mutated documents. Throws unless each gives a value that can be encoded again or an
 * `UnexpectedValueException`, and the suite's own reader agrees on which.
 */
export function fuzzCodec(seed: number, count: number): FuzzCounts {
  const counts = { accepted: 0, refused: 0 };
  for (const bytes of sample(drawn(drawMutatedBytes), { seed, numRuns: count })) {
    const isValid = !(tryReadBson(bytes) instanceof BsonFlaw);
    let isAccepted = false;
    try {
      toPHP(bytes, TYPE_MAPS[bytes.length % TYPE_MAPS.length], { classes: CLASSES });
      isAccepted = true;
      fromPHP(toPHP(bytes));
    } catch (cause) {
      if (isAccepted || !(cause instanceof UnexpectedValueException))
        throw new Error(`Wrong outcome for ${bytes.toString('hex')}`, { cause });
    }
    if (isAccepted !== isValid) throw new Error(`The two readers disagree on ${bytes.toString('hex')}`);
    counts[isAccepted ? 'accepted' : 'refused']++;
  }
  return counts;
}
