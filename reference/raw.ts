import { decode, type DecodeOptions } from './decode.js';
import * as ElementType from './element-type.js';
import { encode, type EncodeOptions } from './encode.js';
import { InvalidArgumentException } from './exceptions.js';
import { PhpArray } from './php-array.js';
import { Reader } from './reader.js';
import { compileTypeMap, type TypeMap } from './type-map.js';

/** BSON that stays bytes until asked for. As in PHP, only its frame is checked before then. */
export abstract class RawBson {
  readonly bytes: Uint8Array;

  protected constructor(
    readonly elementType: number,
    bytes: Uint8Array,
  ) {
    const reader = new Reader(bytes);
    reader.checkRootFrame();
    this.bytes = reader.copy(bytes.length);
  }

  /** Unlike the function `toPHP`, gives an `Int64` for each BSON int64. */
  toPHP(typeMap: TypeMap = {}, options: DecodeOptions = {}): unknown {
    const int64 = options.int64 ?? 'object';
    return decode(this.bytes, this.elementType, compileTypeMap(typeMap, options), { ...options, int64 });
  }
}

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
