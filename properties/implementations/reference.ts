import { Document, fromPHP, PackedArray, toPHP, type DecodeOptions, type TypeMap } from '../../reference/index.js';
import { BUILT_IN_CLASSES, type ClassTable } from '../../vectors/class-table.js';
import type { Int64Mode } from '../../vectors/exchange.js';
import { SUITE_VERSION } from '../../vectors/package-files.js';
import { VALUE_FEATURES, type Feature } from '../../vectors/rules.js';
import type { ArrayValue, Value } from '../../vectors/value.js';
import type { Implementation } from './implementation.js';
import { inProcess, type Codec } from './in-process.js';
import { ReferenceValues } from './reference-values.js';

export type ReferenceOptions = Omit<DecodeOptions, 'classes'>;

/** The reference codec: through the functions when int64 is `int`, through `Document` when it is `object`. */
export class ReferenceCodec implements Codec {
  readonly name = 'reference';
  readonly version = SUITE_VERSION;
  readonly features: readonly Feature[] = VALUE_FEATURES;
  readonly int64: Int64Mode;
  #values: ReferenceValues;
  #options: DecodeOptions;

  constructor({ int64 = 'int', ...options }: ReferenceOptions = {}, classes: ClassTable = BUILT_IN_CLASSES) {
    this.int64 = int64;
    this.#values = new ReferenceValues(classes);
    this.#options = { ...options, classes: this.#values.registry };
  }

  start(classes: ClassTable): void {
    this.#values = new ReferenceValues(classes);
    this.#options = { ...this.#options, classes: this.#values.registry };
  }

  encode(value: Value): Uint8Array {
    const built = this.#values.build(value);
    return this.int64 === 'int' ? fromPHP(built, this.#options) : Document.fromPHP(built, this.#options).bytes;
  }

  decode(bytes: Uint8Array, typeMap: ArrayValue, as?: 'packedArray'): Value {
    const map = this.#values.build(typeMap) as TypeMap;
    const options = this.#options;
    if (as) return this.#values.describe(PackedArray.fromBSON(bytes).toPHP(map, { ...options, int64: this.int64 }));
    return this.#values.describe(
      this.int64 === 'object' ? Document.fromBSON(bytes).toPHP(map, options) : toPHP(bytes, map, options),
    );
  }
}

export function referenceImplementation(options: ReferenceOptions = {}): Implementation {
  return { ...inProcess(new ReferenceCodec(options)), isReference: true };
}
