import { decode, type DecodeOptions } from './decode.js';
import * as ElementType from './element-type.js';
import { encode, type EncodeOptions } from './encode.js';
import { InvalidArgumentException, RuntimeException } from './exceptions.js';
import { forJson, guardAgainstWriters } from './foreign.js';
import { PhpArray, type PhpKey } from './php-array.js';
import { RawBytes, refuseChange } from './raw-bytes.js';
import { rawElements } from './raw-elements.js';
import { StdClass } from './php-object.js';
import { compileTypeMap, type TypeMap } from './type-map.js';

const ELEMENT_TYPE_MAP = compileTypeMap({ root: 'array', document: 'bson', array: 'bson' }, {});

/** BSON that stays bytes until asked for. */
export abstract class RawBson extends RawBytes {
  /** Unlike the function `toPHP`, gives an `Int64` for each BSON int64. */
  toPHP(typeMap: TypeMap = {}, options: DecodeOptions = {}): unknown {
    const int64 = options.int64 ?? 'object';
    return decode(this.bytes, this.elementType, compileTypeMap(typeMap, options), { ...options, int64, rawOf });
  }

  /** The field of this key, the first if there are two. A document or an array in it stays bytes. */
  get(key: PhpKey): unknown {
    for (const [name, value] of this) if (name === String(key)) return value;
    throw new RuntimeException(`There is no key ${JSON.stringify(String(key))}`);
  }

  has(key: PhpKey): boolean {
    return [...this].some(([name]) => name === String(key));
  }

  /** Each key with its value, as `get` gives it. The keys of an array are its positions. */
  *[Symbol.iterator](): Generator<[string, unknown]> {
    let index = 0;
    for (const [key, element] of rawElements(this.bytes)) {
      const alone = Buffer.concat([Buffer.alloc(4), element, Buffer.alloc(1)]);
      alone.writeInt32LE(alone.length);
      const fields = decode(alone, ElementType.DOCUMENT, ELEMENT_TYPE_MAP, {
        int64: 'object',
        rawOf: elementOf,
      }) as PhpArray;
      yield [this.elementType === ElementType.ARRAY ? String(index++) : key, fields.get(key)];
    }
  }

  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    return { [this.constructor.name]: this.toPHP() };
  }

  toJSON(): unknown {
    const value = forJson(this.toPHP());
    // JSON.stringify calls toJSON once for a value, and not again on what that returns.
    return value instanceof StdClass ? value.toJSON() : value;
  }
}

guardAgainstWriters(RawBson.prototype, 'A Document or PackedArray');

/** `MongoDB\BSON\Document` */
export class Document extends RawBson {
  static fromBSON(bytes: Uint8Array): Document {
    return new Document(ElementType.DOCUMENT, bytes);
  }

  static fromPHP(value: unknown, options: EncodeOptions = {}): Document {
    return Document.fromBSON(encode(value, options));
  }
}

/** `MongoDB\BSON\PackedArray` */
export class PackedArray extends RawBson {
  static fromBSON(bytes: Uint8Array): PackedArray {
    return new PackedArray(ElementType.ARRAY, bytes);
  }

  static fromPHP(list: readonly unknown[] | PhpArray, options: EncodeOptions = {}): PackedArray {
    const isPacked = list instanceof PhpArray ? list.isPacked() : Array.isArray(list);
    if (!isPacked) throw new InvalidArgumentException('A PackedArray is made from a packed array');
    return PackedArray.fromBSON(encode(list, options));
  }
}

export function rawOf(type: number, bytes: Uint8Array): RawBson {
  return (type === ElementType.ARRAY ? PackedArray : Document).fromBSON(bytes);
}

/** An element is a new object each time, so a key that is set on it would never reach the encoder's check. */
function elementOf(type: number, bytes: Uint8Array): RawBson {
  return new Proxy(rawOf(type, bytes), { defineProperty: (_raw, key) => refuseChange(String(key), []) });
}
