import { decode, type DecodeOptions } from './decode.js';
import { splitDocuments, type ByteSource } from './document-stream.js';
import * as ElementType from './element-type.js';
import { rawOf } from './raw.js';
import { compileTypeMap, type CompiledTypeMap, type TypeMap } from './type-map.js';

/** `MongoDB\Driver\Cursor`, over a stream of BSON documents. */
export class Cursor implements AsyncIterable<unknown> {
  #typeMap: CompiledTypeMap = compileTypeMap({}, {});

  constructor(
    private readonly source: ByteSource,
    private readonly options: DecodeOptions = {},
  ) {}

  /** Checks the type map at once, and applies it from the next document on. */
  setTypeMap(typeMap: TypeMap): void {
    this.#typeMap = compileTypeMap(typeMap, this.options);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown, void> {
    for await (const bytes of splitDocuments(this.source)) {
      yield decode(bytes, ElementType.DOCUMENT, this.#typeMap, { ...this.options, rawOf });
    }
  }

  async toArray(): Promise<unknown[]> {
    const documents: unknown[] = [];
    for await (const document of this) documents.push(document);
    return documents;
  }
}
