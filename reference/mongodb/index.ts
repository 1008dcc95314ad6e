import { toPHP, type DecodeOptions } from '../decode.js';
import { fromPHP } from '../encode.js';
import { InvalidArgumentException, UnexpectedValueException } from '../exceptions.js';
import { StdClass } from '../php-object.js';
import type { TypeMap } from '../type-map.js';
import { driverFields, type DriverBson } from './driver-values.js';

export type { DriverBson };

/** What the driver takes as a document or a filter. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the driver's own `Document` type, which its methods ask for
export type DriverDocument = Record<string, any>;

/** Reads and writes a PHP application's documents through the official `mongodb` driver, version 6 or 7. */
export class PhpBridge {
  readonly #options: DecodeOptions;

  /** `bson` is the driver's own copy: `import { BSON } from 'mongodb'`. */
  constructor(
    private readonly bson: DriverBson,
    options: DecodeOptions = {},
  ) {
    if (typeof bson.serialize !== 'function')
      throw new InvalidArgumentException("Give the driver's BSON: import { BSON } from 'mongodb'");
    // As an int, a small int64 would be written back as an int32.
    this.#options = { int64: 'object', ...options };
  }

  /** Decodes what `find` or `findOne` gives with `{ raw: true }`. */
  read<T = StdClass>(raw: object, typeMap: TypeMap = {}): T {
    if (!(raw instanceof Uint8Array))
      throw new InvalidArgumentException('The driver has decoded this already: find it with { raw: true }');
    return toPHP(raw, typeMap, this.#options) as T;
  }

  /** For `insertOne`, `replaceOne` or a filter. The driver will write exactly the bytes that PHP would, or this throws. */
  document(value: object): DriverDocument {
    const bytes = fromPHP(value, this.#options);
    const fields = driverFields(bytes, this.bson);
    if (Buffer.compare(this.bson.serialize(fields), bytes) === 0) return fields;
    throw new UnexpectedValueException('The driver cannot write this document as it is, such as with a repeated key');
  }

  /** For one value, such as under `$set`. */
  value(value: unknown): unknown {
    return (this.document(new StdClass([['value', value]])) as Map<string, unknown>).get('value');
  }
}
