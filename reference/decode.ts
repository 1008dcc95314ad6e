import { Binary, Code } from 'bson';
import { stringFromBytes } from './byte-string.js';
import { choiceOf } from './choice.js';
import type { ClassDescription, Unserializable } from './classes.js';
import * as ElementType from './element-type.js';
import { guardAgainstWriters } from './foreign.js';
import { DEFAULT_DECODE_DEPTH, depthLimit, MAX_FIELDS, withinStack } from './limits.js';
import { PhpArray } from './php-array.js';
import { StdClass } from './php-object.js';
import { readScalar, type Int64Mode } from './read-scalar.js';
import { Reader } from './reader.js';
import {
  compileTypeMap,
  followPaths,
  pathMapping,
  type CompiledTypeMap,
  type Mapping,
  type PathNode,
  type MappingOptions,
} from './type-map.js';

export interface DecodeOptions extends MappingOptions {
  int64?: Int64Mode;
  /** Levels of embedding allowed below the root. */
  maxDepth?: number;
}

export interface InternalDecodeOptions extends DecodeOptions {
  /** Makes a `Document` or a `PackedArray`. Those decode too, so this file can't import them. */
  rawOf: (type: number, bytes: Uint8Array) => object;
  /** Sees each list and each object before a hook or the caller does, and gives what they get. A hook's own array stays. */
  prepare?: (value: object) => object;
}

export function decode(
  bytes: Uint8Array,
  type: number,
  typeMap: CompiledTypeMap,
  options: InternalDecodeOptions,
): unknown {
  const reader = new Reader(bytes);
  reader.checkRootFrame();
  return withinStack(() => new Decoder(reader, typeMap, options).compound(type, typeMap.root, typeMap.paths));
}

// The scope of a piece of code is the server's data, so no type map and no __pclass applies to it.
const SCOPE_TYPE_MAP = compileTypeMap({ document: 'object' }, {});

class Decoder {
  readonly #maxDepth: number;
  readonly #int64: Int64Mode;

  constructor(
    private readonly reader: Reader,
    private readonly typeMap: CompiledTypeMap,
    private readonly options: InternalDecodeOptions,
  ) {
    this.#maxDepth = depthLimit(options.maxDepth ?? DEFAULT_DECODE_DEPTH);
    this.#int64 = choiceOf('int64', options.int64, 'int', 'object');
  }

  /** Turns the document or array at the reader into what `mapping` asks for. */
  compound(type: number, mapping: Mapping, paths: readonly PathNode[]): unknown {
    const { reader } = this;
    if (reader.path.length > this.#maxDepth) throw reader.error(`Nesting exceeds ${this.#maxDepth} levels`);
    const isArray = type === ElementType.ARRAY;
    if (mapping === 'bson') return this.#raw(type);
    if (isArray && (mapping === 'default' || mapping === 'array')) {
      const list: unknown[] = [];
      this.#readFields(list, isArray, paths);
      return this.#prepared(list);
    }
    const fields = mapping === 'default' || mapping === 'object' ? new StdClass() : new PhpArray();
    const storedClass = this.#readFields(fields, isArray, paths);
    if (mapping === 'array' || mapping === 'object') return this.#prepared(fields);
    const phpClass = storedClass ?? mapping;
    if (phpClass === 'default') return this.#prepared(fields);
    const instance = this.#prepared(phpClass.create()) as Unserializable;
    guardAgainstWriters(instance, `An object of class ${phpClass.name}`);
    instance.bsonUnserialize(fields instanceof PhpArray ? fields : new PhpArray(fields));
    return instance;
  }

  #raw(type: number): object {
    const { reader } = this;
    return this.options.rawOf(type, reader.bytes.subarray(reader.take(reader.documentLength()), reader.offset));
  }

  #prepared(value: object): object {
    return this.options.prepare?.(value) ?? value;
  }

  /** Fills `fields`, and returns the class that a document's `__pclass` names. */
  #readFields(
    fields: unknown[] | Map<string, unknown>,
    isArray: boolean,
    paths: readonly PathNode[],
  ): ClassDescription | undefined {
    const { reader } = this;
    const outerEnd = reader.enter();
    let storedClass: ClassDescription | undefined;
    for (let index = 0; reader.offset < reader.end; index++) {
      if (index === MAX_FIELDS) throw reader.error(`More than ${MAX_FIELDS} fields`);
      const type = reader.byte();
      const key = reader.cString();
      reader.path.push(key);
      const value = this.#value(type, key, paths);
      reader.path.pop();
      // An array's elements count by position, whatever keys the bytes give them.
      if (Array.isArray(fields)) fields.push(value);
      else fields.set(isArray ? String(index) : key, value);
      if (!isArray && key === '__pclass') storedClass = this.#classNamedBy(value) ?? storedClass;
    }
    reader.leave(outerEnd);
    return storedClass;
  }

  #value(type: number, key: string, parentPaths: readonly PathNode[]): unknown {
    if (type !== ElementType.DOCUMENT && type !== ElementType.ARRAY) {
      const leaf =
        type === ElementType.CODE_WITH_SCOPE ? this.#codeWithScope() : readScalar(this.reader, type, this.#int64);
      return typeof leaf === 'object' && leaf !== null ? this.#prepared(leaf) : leaf;
    }
    const paths = followPaths(parentPaths, key);
    const byType = type === ElementType.ARRAY ? this.typeMap.array : this.typeMap.document;
    return this.compound(type, pathMapping(paths) ?? byType, paths);
  }

  #classNamedBy(pclass: unknown): ClassDescription | undefined {
    if (!(pclass instanceof Binary) || pclass.sub_type !== Binary.SUBTYPE_USER_DEFINED) return undefined;
    const phpClass = this.options.classes?.named(stringFromBytes(pclass.value()));
    return phpClass?.isPersistable && !phpClass.isAbstract ? phpClass : undefined;
  }

  #codeWithScope(): Code {
    const { reader } = this;
    const end = reader.offset + reader.int32();
    const code = reader.string();
    const scope = new Decoder(reader, SCOPE_TYPE_MAP, this.options).compound(ElementType.DOCUMENT, 'object', []);
    if (reader.offset !== end) throw reader.corrupt('code with scope has the wrong length');
    return new Code(code, scope as StdClass);
  }
}
