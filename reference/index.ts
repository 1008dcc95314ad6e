export {
  Binary,
  BSONRegExp as Regex,
  BSONSymbol,
  Code as Javascript,
  Decimal128,
  Double,
  Long as Int64,
  MaxKey,
  MinKey,
  ObjectId,
  Timestamp,
} from 'bson';
export { DBPointer, Undefined, UTCDateTime } from './bson-types.js';
export { bytesOfString, stringFromBytes } from './byte-string.js';
export { ClassRegistry } from './classes.js';
export type { ClassOptions, InterfaceName, Persistable, Serializable, Unserializable } from './classes.js';
export { Cursor } from './cursor.js';
export type { DecodeOptions } from './decode.js';
export type { ByteSource } from './document-stream.js';
export { fromPHP, type EncodeOptions } from './encode.js';
export { InvalidArgumentException, RuntimeException, UnexpectedValueException } from './exceptions.js';
export { PhpArray, type PhpKey } from './php-array.js';
export { EnumCase, PhpObject, StdClass } from './php-object.js';
export { Document, PackedArray } from './raw.js';
export type { Int64Mode } from './read-scalar.js';
export { toPHP } from './to-php.js';
export type { MappingName, TypeMap } from './type-map.js';
