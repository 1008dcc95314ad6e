import * as bson7 from 'bson';
import * as bson4 from 'bson4';
import * as bson5 from 'bson5';
import { Skip, type Codec } from '../../../properties/implementations/in-process.js';
import { ReferenceValues } from '../../../properties/implementations/reference-values.js';
import { ReferenceCodec } from '../../../properties/implementations/reference.js';
import { fromPHP, toPHP, UnexpectedValueException, type TypeMap } from '../../../reference/index.js';
import { PhpBridge } from '../../../reference/mongodb/index.js';
import { readBson } from '../../../vectors/bson/read-bson.js';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { isContainer, isPacked, someValue, type Value } from '../../../vectors/value.js';

// The reference beside other people's codecs. Each of these takes the right bytes on a detour, and has to arrive with them.

const reference = new ReferenceCodec();
const values = new ReferenceValues(BUILT_IN_CLASSES);
const classes = values.registry;

const isIrregular = (value: Value): boolean =>
  isContainer(value) &&
  (value.kind === 'array' ? !isPacked(value.entries) : new Map(value.entries).size < value.entries.length);
const lacksAClass = ({ kind }: Value): boolean => kind === 'undefined' || kind === 'dbPointer';
const isDateBeyond = (value: Value, limit: bigint): boolean =>
  value.kind === 'date' && (value.value > limit || value.value < -limit);

function holds(bytes: Uint8Array, matches: (value: Value) => boolean): boolean {
  return someValue(readBson(Buffer.from(bytes)), matches);
}

/** Encodes what an older `bson` makes of the right bytes, wherever that keeps all of them. */
export function otherBsonCodec(): Codec {
  return {
    name: 'reference, on the values of bson 4 and 5',
    version: '',
    features: reference.features.filter((feature) => feature !== 'decode'),
    encode(value) {
      let bytes = reference.encode(value);
      for (const { deserialize, serialize } of [bson4, bson5]) {
        let theirs: object;
        try {
          theirs = deserialize(Buffer.from(bytes), { promoteValues: false, bsonRegExp: true });
          if (
            Buffer.compare(serialize(theirs), bytes) !== 0 ||
            holds(bytes, (each) => isDateBeyond(each, 864n * 10n ** 13n))
          )
            continue;
        } catch {
          continue;
        }
        bytes = fromPHP(theirs);
      }
      return bytes;
    },
  };
}

/** Writes through a `PhpBridge`, and through `bson` with no bridge. Either has to refuse just what it cannot write. */
export function foreignWriterCodec(): Codec {
  const php = new PhpBridge(bson7, { classes });
  const orRefused = (write: () => Uint8Array, bytes: Uint8Array, mayRefuse: boolean): Uint8Array => {
    try {
      return write();
    } catch (error) {
      if (mayRefuse && error instanceof UnexpectedValueException) return bytes;
      throw new TypeError('It refused what it can write', { cause: error });
    }
  };
  return {
    name: 'reference, through bson',
    version: '',
    features: reference.features.filter((feature) => feature !== 'raw-bson'),
    int64: 'object',
    encode(value) {
      const bytes = reference.encode(value);
      if (holds(bytes, isIrregular)) throw new Skip('bson has no value for this');
      const cannotBeWritten = holds(bytes, (each) => lacksAClass(each) || isDateBeyond(each, 2n ** 53n));
      const bridged = orRefused(
        () => bson7.serialize(php.document(values.build(value) as object)),
        bytes,
        cannotBeWritten,
      );
      const isUnsafe = (each: Value): boolean =>
        lacksAClass(each) || isDateBeyond(each, 864n * 10n ** 13n) || (each.kind === 'binary' && each.subtype === 0x80);
      // Without the bridge, a small int64 comes back as an int.
      if (holds(bytes, (each) => each.kind === 'int64' && BigInt.asIntN(32, each.value) === each.value)) return bridged;
      const decoded = toPHP(bridged, { root: 'object', array: 'array' }, { classes });
      return orRefused(() => bson7.serialize({ a: decoded }).subarray(7, -1), bytes, holds(bytes, isUnsafe));
    },
    decode: (bytes, typeMap) => values.describe(php.read(bytes, values.build(typeMap) as TypeMap)),
  };
}
