import type { DecodeOptions, InternalDecodeOptions } from '../decode.js';
import { fromPHP, type EncodeOptions, type InternalEncodeOptions } from '../encode.js';
import { InvalidArgumentException, unexpectedValue, UnexpectedValueException } from '../exceptions.js';
import { toPHP } from '../to-php.js';
import type { TypeMap } from '../type-map.js';
import { driverFields } from './driver-fields.js';
import type { DriverBson } from './driver-values.js';
import { preparerFor } from './read-values.js';
import type { Bridged, Decoded, DriverValue } from './types.js';

export type { DriverBson };
export * from './types.js';

const MAX_STORED_BYTES = 16 * 1024 * 1024;

/** Reads and writes a PHP application's documents through the official `mongodb` driver, version 6, 7 or 8. */
export class PhpBridge {
  readonly #options: Omit<InternalDecodeOptions, 'rawOf'> & InternalEncodeOptions;

  /** `bson` is the driver's own copy: `import { BSON } from 'mongodb'`. */
  constructor(
    private readonly bson: DriverBson,
    options: DecodeOptions & EncodeOptions = {},
  ) {
    if (typeof bson.serialize !== 'function')
      throw new InvalidArgumentException("Give the driver's BSON: import { BSON } from 'mongodb'");
    this.#options = {
      ...options,
      int64: options.int64 ?? 'object', // As an int, a small int64 would be written back as an int32.
      undefinedProperty: options.undefinedProperty ?? 'refuse', // Left out, a field would widen a filter.
      prepare: preparerFor(bson, options.classes),
      onProperties: checkNames,
    };
  }

  /** Decodes what is found with `{ raw: true }` into plain records. `T` is a row's type, or the class that it decodes to. */
  read<T = Record<string, unknown>>(raw: object, typeMap: TypeMap = {}): Decoded<T> {
    if (!(raw instanceof Uint8Array))
      throw new InvalidArgumentException('The driver has decoded this already: find it with { raw: true }');
    return toPHP(raw, typeMap, this.#options) as Decoded<T>;
  }

  /** A plain object for a document, a filter or an update. The driver writes it as PHP would, or this throws. */
  document<T extends object>(value: T): Bridged<T> {
    const bytes = fromPHP(value, this.#options);
    if (bytes.length > MAX_STORED_BYTES) {
      const problem = `The document's size is ${bytes.length} bytes, above MongoDB's limit of 16 MiB`;
      throw new UnexpectedValueException(`${problem}: split it, or keep large data in GridFS`);
    }
    return driverFields(bytes, this.bson) as Bridged<T>;
  }

  /** For one value, such as under `$set`. */
  value(value: unknown): DriverValue {
    return (this.document(new Map([['value', value]])) as { value: unknown }).value;
  }
}

function checkNames(names: readonly string[], path: readonly string[]): void {
  if (names.includes('$__') && names.includes('_doc'))
    throw unexpectedValue('Spread its toObject(). Found a spread of a mongoose document', path);
  // PHP would leave it out, which would widen a filter.
  const hidden = names.find((name) => name.startsWith('\0'));
  if (hidden !== undefined) throw unexpectedValue('A key cannot have a null byte. Found one', [...path, hidden]);
}
