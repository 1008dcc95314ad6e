import { decode, type DecodeOptions } from './decode.js';
import * as ElementType from './element-type.js';
import { rawOf } from './raw.js';
import { compileTypeMap, type TypeMap } from './type-map.js';

/** `MongoDB\BSON\toPHP()` */
export function toPHP(bytes: Uint8Array, typeMap: TypeMap = {}, options: DecodeOptions = {}): unknown {
  return decode(bytes, ElementType.DOCUMENT, compileTypeMap(typeMap, options), { ...options, rawOf });
}
