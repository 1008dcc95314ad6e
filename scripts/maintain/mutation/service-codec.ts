import assert from 'node:assert/strict';
import { Int32, Long } from 'bson';
import { DATA, type Instance } from '../../../properties/implementations/declared-classes.js';
import { Skip, type Codec } from '../../../properties/implementations/in-process.js';
import { classesNamedIn } from '../../../properties/show/reproducer.js';
import { ReferenceValues } from '../../../properties/implementations/reference-values.js';
import {
  ClassRegistry,
  Cursor,
  fromPHP,
  InvalidArgumentException,
  PackedArray,
  PhpArray,
  PhpObject,
  StdClass,
  UnexpectedValueException,
  UTCDateTime,
  type DecodeOptions,
  type TypeMap,
} from '../../../reference/index.js';
import { BUILT_IN_CLASSES, isPublic, type ClassInfo } from '../../../vectors/class-table.js';
import { UNEXPECTED_VALUE } from '../../../vectors/exchange.js';
import { VALUE_FEATURES } from '../../../vectors/rules.js';
import { someValue, type ArrayValue, type Value } from '../../../vectors/value.js';

const EMPTY_DOCUMENT = Buffer.of(5, 0, 0, 0, 0);
const INDEX_KEY = /^(0|[1-9]\d*)$/;

const RESOURCE = Symbol('resource');

/** What stands for a resource, each in turn: JavaScript's values that BSON can't hold. */
const UNWRITABLE: readonly unknown[] = [
  new Set(),
  (): void => undefined,
  new Date(NaN),
  2n ** 63n,
  Long.MAX_UNSIGNED_VALUE,
  Object.create({ _bsontype: 'OfALaterVersion' }),
  Object.create({ bsonSerialize: () => [], bsonUnserialize: () => undefined }),
];

/**
 * The reference as a Node service uses it: object literals, Maps, Dates and ordinary classes going in, and a cursor
 * over a chunked stream coming out. It puts the parts of the library that the adapter has no need of to the suite.
 */
export class ServiceCodec implements Codec {
  readonly name = 'reference, as a service uses it';
  readonly version = '';
  readonly features = VALUE_FEATURES.filter((feature) => feature !== 'references');
  readonly #values = new ReferenceValues(BUILT_IN_CLASSES);
  readonly #classes = new ClassRegistry();
  readonly #constructors = new Map<string, new () => object>();

  constructor() {
    for (const { name } of BUILT_IN_CLASSES.declarations) {
      const info = BUILT_IN_CLASSES.get(name);
      if (info.kind === 'class' && !info.isStdClass) this.#declare(info);
    }
  }

  encode(value: Value): Uint8Array {
    const options = this.#optionsFor(classesNamedIn([{ op: 'encode', value }], [], BUILT_IN_CLASSES));
    const nativeWith = (resource: unknown): unknown =>
      this.#native(this.#values.build(value), new Map([[RESOURCE, resource]]));
    for (const resource of someValue(value, ({ kind }) => kind === 'resource') ? UNWRITABLE : []) {
      try {
        return fromPHP(nativeWith(resource), options);
      } catch (error) {
        if (!(error instanceof UnexpectedValueException)) throw error;
      }
    }
    const native = nativeWith(UNWRITABLE[0]);
    const isList = Array.isArray(native) || (native instanceof PhpArray && native.isPacked());
    if (!isList) assert.throws(() => PackedArray.fromPHP(native as PhpArray, options), InvalidArgumentException);
    try {
      return isList ? PackedArray.fromPHP(native, options).bytes : fromPHP(native, options);
    } catch (error) {
      throw byItsName(error);
    }
  }

  async decode(bytes: Uint8Array, typeMap: ArrayValue, as?: 'packedArray'): Promise<Value> {
    const map = this.#native(this.#values.build(typeMap), new Map());
    const literal = (map instanceof Map ? Object.fromEntries(map) : map) as TypeMap;
    const options = this.#optionsFor(
      classesNamedIn([{ op: 'decode', bson: Buffer.from(bytes), typeMap }], [], BUILT_IN_CLASSES),
    );
    if (as) return this.#values.describe(PackedArray.fromBSON(bytes).toPHP(literal, options));
    const stream = Buffer.concat([EMPTY_DOCUMENT, bytes]);
    const cursor = new Cursor(bytes.length % 2 ? stream : inChunks(stream), options);
    try {
      if (typeMap.entries.length > 0) cursor.setTypeMap(literal);
    } catch (error) {
      throw byItsName(error);
    }
    const documents = await cursor.toArray();
    // To a cursor, no bytes or two documents are a valid stream.
    if (documents.length !== 2) throw Object.assign(new Error('Not one document'), { phpClass: UNEXPECTED_VALUE });
    return this.#values.describe(documents[1]);
  }

  /** A service passes no registry where it needs none, and may leave nesting to the call stack. */
  #optionsFor(named: readonly ClassInfo[]): DecodeOptions {
    return named.some(({ name }) => this.#classes.named(name)) ? { classes: this.#classes } : { maxDepth: Infinity };
  }

  /** Registers only what has to be, and says no more than the hooks leave open. */
  #declare(info: ClassInfo): void {
    const { name, interfaces } = info;
    const declared = this.#values.registry.named(name);
    const hooks = Object.getPrototypeOf(declared?.create()) as Record<string, unknown>;
    const ordinary = class {
      [DATA]?: unknown;
    };
    if (interfaces.has('Serializable')) Object.assign(ordinary.prototype, { bsonSerialize: hooks.bsonSerialize });
    if (interfaces.has('Unserializable')) Object.assign(ordinary.prototype, { bsonUnserialize: hooks.bsonUnserialize });
    this.#constructors.set(name, ordinary);
    const nonPublic = [...info.properties.keys()].filter((property) => !isPublic(info, property));
    const needsInterfaces = interfaces.has('Type') || (interfaces.size === 2 && !interfaces.has('Persistable'));
    if (!needsInterfaces && nonPublic.length === 0 && !interfaces.has('Unserializable')) return;
    this.#classes.register(`\\${name}`, ordinary, {
      nonPublic,
      implements: needsInterfaces ? [...interfaces] : undefined,
      create: declared?.create,
    });
  }

  #native(value: unknown, converted: Map<unknown, unknown>): unknown {
    if (converted.has(value)) return converted.get(value);
    if (typeof value === 'symbol') return converted.get(RESOURCE) ?? value;
    if (value instanceof Long && !('i' in value) && !value.isNegative()) return value.toUnsigned();
    if (typeof value === 'number' && (value | 0) === value && value % 2 === 1) return new Int32(value);
    if (value instanceof UTCDateTime && !Number.isNaN(value.toDate().getTime())) {
      return value.milliseconds % 2n === 0n ? value.toDate() : new UTCDateTime(value.toDate());
    }
    if (value instanceof PhpObject) return this.#nativeObject(value, converted);
    if (!Array.isArray(value) && !(value instanceof PhpArray)) return value;
    const entries = [...(value as unknown[] | PhpArray).entries()].map(
      ([key, child]) => [nativeKey(key), this.#native(child, converted)] as const,
    );
    if (Array.isArray(value) && entries.length % 3 === 0) return entries.map(([, child]) => child);
    if (entries.length % 3 === 1) return new Map(entries);
    // PHP makes one key of 999 and '999'.
    const array = PhpArray.from<unknown>(entries);
    if (!array.has(999)) array.set('999', null).delete(999);
    return array;
  }

  #nativeObject(instance: Instance, converted: Map<unknown, unknown>): object {
    const name = this.#values.registry.withPrototype(Object.getPrototypeOf(instance) as object)?.name;
    const keepsOrder = instance.size < 2 || ![...instance.keys()].some((key) => INDEX_KEY.test(key));
    const ordinary = this.#constructors.get(name ?? '');
    if (name !== undefined && !(ordinary && keepsOrder)) throw new Skip('an ordinary class cannot be this');
    const literal = instance.size % 2 ? {} : (Object.create(null) as object);
    const object: Partial<Instance> = ordinary ? new ordinary() : keepsOrder ? literal : new StdClass();
    converted.set(instance, object);
    for (const [key, child] of instance) {
      const value = this.#native(child, converted);
      if (object instanceof StdClass) object.set(key, value);
      else Object.defineProperty(object, key, { value, enumerable: true });
    }
    if (ordinary) object[DATA] = this.#native(instance[DATA], converted);
    return object;
  }
}

/** A service tells the codec's exceptions apart by their names. */
function byItsName(error: unknown): unknown {
  if (!(error instanceof InvalidArgumentException || error instanceof UnexpectedValueException)) return error;
  return Object.assign(new Error(error.message), { phpClass: `MongoDB\\Driver\\Exception\\${error.name}` });
}

function nativeKey(key: string | number): string | number | bigint {
  if (typeof key === 'number' || !INDEX_KEY.test(key)) return key;
  return Number.isSafeInteger(Number(key)) ? Number(key) : BigInt(key);
}

/** In pieces that cut through lengths, and that all use the same buffer. */
function* inChunks(stream: Buffer): Generator<Uint8Array> {
  const reused = Buffer.alloc(stream.length > 1000 ? 999 : 3);
  for (let start = 0; start < stream.length; start += reused.length)
    yield reused.subarray(0, stream.copy(reused, 0, start));
}
