import type * as Bson from 'bson';
import { Binary } from 'bson';
import * as ElementType from '../element-type.js';
import { unexpectedValue, UnexpectedValueException } from '../exceptions.js';
import { forBson, guardedList, NullId } from '../foreign.js';
import { DEFAULT_DECODE_DEPTH } from '../limits.js';
import { OrderedObject } from '../ordered-object.js';
import { withLastingArithmetic } from '../php-int.js';
import { readScalar } from '../read-scalar.js';
import { Reader } from '../reader.js';
import { bsonTypeName } from '../write-scalar.js';
import { convertType, type DriverBson } from './driver-values.js';

/** A document that is the one field of another starts after the length, the type and an empty key. */
const FIELD_START = 6;

/** A document as plain objects, arrays and the driver's own types, which it writes as these very bytes. */
export function driverFields(bytes: Uint8Array, driver: DriverBson): Record<string, unknown> {
  const reader = new FieldReader(new Reader(bytes), driver as unknown as typeof Bson);
  const fields = reader.document();
  if (!reader.needsProof) return fields;
  if (Buffer.compare(driver.serialize({ '': fields }).subarray(FIELD_START, -1), bytes) === 0) return fields;
  throw new UnexpectedValueException('The driver cannot write this document as it is, such as with a repeated key');
}

class FieldReader {
  /** Asking the driver costs more than all the rest, so it is asked only about what it may write in another way. */
  needsProof = false;

  constructor(
    private readonly reader: Reader,
    private readonly bson: typeof Bson,
  ) {}

  document(): Record<string, unknown> {
    const fields = new OrderedObject(this.#admit);
    const isRoot = this.reader.path.length === 0;
    this.#eachField((key, value) => {
      const isNew = fields.add(key, isRoot && key === '_id' && value === null ? new NullId() : value);
      if (!isNew || key === '_bsontype') this.needsProof = true;
    });
    return fields.finish();
  }

  #list(): unknown[] {
    const list: unknown[] = [];
    this.#eachField((key, value) => {
      if (key !== String(list.length)) this.needsProof = true;
      list.push(value);
    });
    return guardedList(list);
  }

  #eachField(take: (key: string, value: unknown) => void): void {
    const { reader } = this;
    if (reader.path.length > DEFAULT_DECODE_DEPTH) throw reader.error(`Nesting exceeds ${DEFAULT_DECODE_DEPTH} levels`);
    const outerEnd = reader.enter();
    while (reader.offset < reader.end) {
      const type = reader.byte();
      const key = reader.cString();
      reader.path.push(key);
      take(key, this.#value(type));
      reader.path.pop();
    }
    reader.leave(outerEnd);
  }

  #value(type: number): unknown {
    const { reader, bson } = this;
    switch (type) {
      case ElementType.DOCUMENT:
        return this.document();
      case ElementType.ARRAY:
        return this.#list();
      case ElementType.INT64:
        return withLastingArithmetic(new bson.Long(reader.int32(), reader.int32()));
      case ElementType.OBJECT_ID:
        return new bson.ObjectId(reader.copy(12));
      case ElementType.CODE_WITH_SCOPE:
        this.needsProof = true;
        reader.take(4);
        return new bson.Code(reader.string(), this.document());
      default:
        return this.#leaf(readScalar(reader, type, 'object'), type);
    }
  }

  #leaf(value: unknown, type: number): unknown {
    // A bare number is an int32 here, or a float that the driver takes for a double.
    if (typeof value !== 'object' || value === null) return value;
    const isVector = value instanceof Binary && value.sub_type === Binary.SUBTYPE_VECTOR;
    if (isVector || type === ElementType.REGEX) this.needsProof = true;
    const converted = convertType(value, this.bson);
    if (converted) return converted;
    throw this.reader.error(`The driver has no way to write this ${bsonTypeName(value) ?? 'value'}`);
  }

  readonly #admit = (value: unknown, key: string): unknown => {
    if (value === undefined)
      throw unexpectedValue('PHP has no undefined: assign null, or delete it. Found undefined', [key]);
    const isWide = typeof value === 'number' && forBson(value) !== value;
    return isWide ? withLastingArithmetic(this.bson.Long.fromNumber(value)) : value;
  };
}
