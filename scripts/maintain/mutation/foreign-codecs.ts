import assert from 'node:assert/strict';
import * as bson7 from 'bson';
import * as bson4 from 'bson4';
import * as bson5 from 'bson5';
import { Skip, type Codec } from '../../../properties/implementations/in-process.js';
import { ReferenceValues } from '../../../properties/implementations/reference-values.js';
import { ReferenceCodec } from '../../../properties/implementations/reference.js';
import {
  Document,
  fromPHP,
  PhpArray,
  toPHP,
  UnexpectedValueException,
  type TypeMap,
} from '../../../reference/index.js';
import { PhpBridge } from '../../../reference/mongodb/index.js';
import { BsonFlaw, readBson, tryReadBson } from '../../../vectors/bson/read-bson.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { entryAt, fitsInt32, isContainer, isPacked, someValue, withEntry, type Value } from '../../../vectors/value.js';

// The reference beside other people's codecs. Each of these takes the right bytes on a detour, and has to arrive with them.

const reference = new ReferenceCodec();
const values = new ReferenceValues(BUILT_IN_CLASSES);
const classes = values.registry;

/** The most milliseconds that a JavaScript Date holds. */
const LAST_DATE = 864n * 10n ** 13n;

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
          if (Buffer.compare(serialize(theirs), bytes) !== 0 || holds(bytes, (each) => isDateBeyond(each, LAST_DATE)))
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

const ID = new bson7.ObjectId('507f1f77bcf86cd799439011');

/** What the driver writes for a document under a key. */
function asField(value: unknown): Uint8Array {
  return bson7.serialize({ a: value }).subarray(7, -1);
}

/** Throws unless `insertOne()` would write these bytes, with an `_id` last where they have none. */
function assertInserted(document: { _id?: unknown }, bytes: Uint8Array): void {
  const tree = readBson(Buffer.from(bytes));
  const id: Value = entryAt(tree, '_id')?.[1] ?? { kind: 'objectId', hex: ID.toHexString() };
  document._id ??= ID;
  assert.deepEqual(Buffer.from(asField(document)), writeBson(withEntry(tree, '_id', id)));
}

/** What `write` gives, or the right bytes if it refuses where it may. */
function orRefused(write: () => Uint8Array, bytes: Uint8Array, mayRefuse: boolean): Uint8Array {
  try {
    return write();
  } catch (error) {
    if (mayRefuse && error instanceof UnexpectedValueException) return bytes;
    throw new TypeError('It refused what it can write', { cause: error });
  }
}

/** Reads and writes through a `PhpBridge`, which has to refuse just what the driver cannot write. */
export function bridgeCodec(): Codec {
  const php = new PhpBridge(bson7, { classes });
  return {
    name: 'reference, through a PhpBridge',
    version: '',
    features: reference.features,
    int64: 'object',
    encode(value) {
      const bytes = reference.encode(value);
      if (tryReadBson(Buffer.from(bytes)) instanceof BsonFlaw) throw new Skip('the driver writes only valid BSON');
      const write = (): Uint8Array => {
        const document = php.document(values.build(value) as object);
        const written = asField(php.value(Document.fromBSON(asField(document))));
        assertInserted(document, bytes);
        return written;
      };
      const cannotBeWritten = (each: Value): boolean =>
        lacksAClass(each) || isIrregular(each) || isDateBeyond(each, 2n ** 53n);
      return orRefused(write, bytes, holds(bytes, cannotBeWritten));
    },
    decode(bytes, typeMap, as) {
      if (as) throw new Skip('the bridge reads documents');
      const map = typeMap.entries.length > 0 ? (values.build(typeMap) as TypeMap) : undefined;
      return values.describe(php.read(bytes, map));
    },
  };
}

/** Hands the decoded bytes to `bson` with no bridge. They have to be written as they were, or refused. */
export function foreignWriterCodec(): Codec {
  const isUnsafe = (each: Value): boolean =>
    lacksAClass(each) || isDateBeyond(each, LAST_DATE) || (each.kind === 'binary' && each.subtype === 0x80);
  // It comes back as an int.
  const isSmallInt64 = (each: Value): boolean => each.kind === 'int64' && fitsInt32(each.value);
  return {
    name: 'reference, through bson',
    version: '',
    features: reference.features.filter((feature) => feature !== 'raw-bson' && feature !== 'decode'),
    encode(value) {
      const bytes = reference.encode(value);
      if (holds(bytes, (each) => isIrregular(each) || isSmallInt64(each))) throw new Skip('bson has no value for this');
      const write = (): Uint8Array => {
        for (const root of ['object', 'array']) assertInserted(toPHP(bytes, { root }, { classes }) as object, bytes);
        const inList = (list: unknown): Uint8Array => bson7.serialize({ list });
        assert.deepEqual(inList(PhpArray.from([[0, toPHP(bytes)]])), inList([toPHP(bytes)]));
        assert.throws(() => asField(Document.fromBSON(bytes)), UnexpectedValueException);
        return asField(toPHP(bytes, { root: 'array' }, { classes }));
      };
      return orRefused(write, bytes, holds(bytes, isUnsafe));
    },
  };
}
