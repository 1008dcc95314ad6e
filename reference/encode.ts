import { Binary, type Code, type DBRef } from 'bson';
import { bytesOfString } from './byte-string.js';
import { choiceOf } from './choice.js';
import { describeClass, type ClassRegistry, type ClassDescription, type Serializable } from './classes.js';
import * as ElementType from './element-type.js';
import { unexpectedValue } from './exceptions.js';
import { checkIsWhole, isOnlyFields, SPREAD_OF_FIELDS } from './fields.js';
import { isForDriverOnly, refuseIfCopied } from './foreign.js';
import { refuseGeneratedTree } from './generated-tree.js';
import { DEFAULT_ENCODE_DEPTH, depthLimit, withinStack } from './limits.js';
import { checkIsList } from './lists.js';
import { OrderedObject } from './ordered-object.js';
import { PhpArray } from './php-array.js';
import { EnumCase, PhpObject, StdClass } from './php-object.js';
import { checkIsUnchanged, RawBytes } from './raw-bytes.js';
import { rawElements } from './raw-elements.js';
import { bsonTypeName, remedyFor, writeBsonType, writePrimitive } from './write-scalar.js';
import { Writer } from './writer.js';

export interface EncodeOptions {
  classes?: ClassRegistry;
  /** Levels of embedding allowed below the root. */
  maxDepth?: number;
  /** A property that is `undefined` is left out, as one that PHP has not initialized, or it is refused. */
  undefinedProperty?: 'omit' | 'refuse';
}

export interface InternalEncodeOptions extends EncodeOptions {
  /** Sees the names of the properties that are about to be written, and may throw. */
  onProperties?: (names: readonly string[], path: readonly string[]) => void;
}

/** `MongoDB\BSON\fromPHP()` */
export function fromPHP(value: unknown, options: EncodeOptions = {}): Uint8Array {
  if (isPackedArray(value)) throw unexpectedValue('A PackedArray cannot be serialized', []);
  return encode(value, options);
}

export function encode(value: unknown, options: EncodeOptions): Uint8Array {
  const writer = new Writer();
  withinStack(() => new Encoder(writer, options).root(value));
  return writer.finish();
}

/** Each method writes a payload and returns its element type. */
class Encoder {
  readonly #ancestors: object[] = [];
  readonly #maxDepth: number;
  readonly #omitsUndefined: boolean;

  constructor(
    private readonly writer: Writer,
    private readonly options: InternalEncodeOptions,
  ) {
    this.#maxDepth = depthLimit(options.maxDepth ?? DEFAULT_ENCODE_DEPTH);
    this.#omitsUndefined = choiceOf('undefinedProperty', options.undefinedProperty, 'omit', 'refuse') === 'omit';
  }

  /** The root has no type byte, which is what makes it a document whatever its keys. */
  root(given: unknown): void {
    const value = afterToBson(given);
    if (!isObject(value) || isBareEnumCase(value) || (bsonTypeName(value) ?? 'DBRef') !== 'DBRef')
      throw this.writer.error('Only an array or an object with fields can be serialized');
    this.#value(value);
  }

  /** The one place where an array or object is written, at the root or nested. */
  #compound(value: object): number {
    const { writer } = this;
    if (this.#ancestors.includes(value)) throw writer.error('Detected recursion');
    if (this.#ancestors.length > this.#maxDepth) throw writer.error(`Nesting exceeds ${this.#maxDepth} levels`);
    this.#ancestors.push(value);
    const phpClass = this.#classOf(value);
    if (phpClass?.isType && !phpClass.isSerializable) throw writer.error(`Unknown BSON type ${phpClass.name}`);
    const content = phpClass?.isSerializable ? this.#serialized(value as Serializable, phpClass) : value;
    const type = this.#content(content, phpClass?.isPersistable ? phpClass.name : undefined);
    this.#ancestors.pop();
    return type;
  }

  #serialized(value: Serializable, phpClass: ClassDescription): object {
    const data = value.bsonSerialize();
    const isRaw = data instanceof RawBytes && !(phpClass.isPersistable && isPackedArray(data));
    if (isRaw || data instanceof StdClass || isArray(data) || isObjectLiteral(data)) return data;
    throw this.writer.error(`${phpClass.name}::bsonSerialize() did not return an array or stdClass`);
  }

  #content(content: object, pclass: string | undefined): number {
    const { writer } = this;
    if (content instanceof RawBytes) checkIsUnchanged(content, writer.path);
    if (content instanceof RawBytes && pclass === undefined) {
      writer.raw(content.bytes);
      return content.elementType;
    }
    const start = writer.reserve(4);
    if (pclass !== undefined) this.#field('__pclass', new Binary(bytesOfString(pclass), Binary.SUBTYPE_USER_DEFINED));
    const isPacked = this.#fields(content, pclass !== undefined);
    writer.byte(0);
    writer.closeLength(start);
    return isPacked && pclass === undefined ? ElementType.ARRAY : ElementType.DOCUMENT;
  }

  /** Writes each public field, and says whether the content is a packed array. */
  #fields(content: object, hasPclass: boolean): boolean {
    // A hook that gives `{ ...this }` gives the bridge's guard too.
    const isLeftOut = (key: string, value?: unknown): boolean =>
      hasPclass && (key === '__pclass' || value === refuseIfCopied);
    if (Array.isArray(content)) {
      checkIsList(content, this.writer.path);
      for (let index = 0; index < content.length; index++) this.#field(String(index), content[index]);
      return true;
    }
    if (content instanceof RawBytes) {
      for (const [key, element] of rawElements(content.bytes)) if (!isLeftOut(key)) this.writer.raw(element);
      return false;
    }
    if (content instanceof Map) checkIsWhole(content);
    if (content instanceof Map && !(content instanceof PhpObject)) {
      const array = content instanceof PhpArray ? content : PhpArray.from(content);
      for (const [key, value] of array) if (!isLeftOut(key, value)) this.#field(key, value);
      return array.isPacked();
    }
    const nonPublic = this.#classOf(content)?.nonPublic;
    const writeProperty = (value: unknown, key: string): void => {
      if (isLeftOut(key, value) || (value === undefined && this.#omitsUndefined)) return;
      if (key === 'toBSON' && isForDriverOnly(value)) throw this.writer.error(`${SPREAD_OF_FIELDS}. It was spread`);
      // PHP keeps names that start with a null byte for properties that aren't public.
      if (key.charCodeAt(0) !== 0 && !nonPublic?.has(key)) this.#field(key, value);
    };
    if (content instanceof PhpObject) content.forEach(writeProperty);
    else {
      refuseGeneratedTree(content);
      const names = Object.keys(content);
      this.options.onProperties?.(names, this.writer.path);
      for (const key of names) writeProperty(content[key as keyof object], key);
    }
    return false;
  }

  #field(key: string, value: unknown): void {
    const { writer } = this;
    writer.path.push(key);
    const typeOffset = writer.reserve(1);
    writer.cString(key);
    writer.byte(this.#value(afterToBson(value)), typeOffset);
    writer.path.pop();
  }

  #value(value: unknown): number {
    const { writer } = this;
    if (!isObject(value)) return writePrimitive(writer, value);
    const typeName = bsonTypeName(value);
    if (typeName === undefined) return isBareEnumCase(value) ? this.#enumCase(value) : this.#compound(value);
    if (typeName === 'DBRef') return this.#compound(fieldsOfReference(value as DBRef));
    if (typeName === 'Code' && (value as Code).scope) return this.#codeWithScope(value as Code);
    return writeBsonType(writer, typeName, value);
  }

  #enumCase({ enumName, value }: EnumCase): number {
    if (value === undefined) throw this.writer.error(`Enum ${enumName} is not backed`);
    return writePrimitive(this.writer, value);
  }

  #codeWithScope({ code, scope }: Code): number {
    const start = this.writer.reserve(4);
    this.writer.string(String(code));
    this.root(scope);
    this.writer.closeLength(start);
    return ElementType.CODE_WITH_SCOPE;
  }

  /** Undefined for arrays and stdClass, which need no class. */
  #classOf(value: object): ClassDescription | undefined {
    const prototype = Object.getPrototypeOf(value) as object;
    if (Array.isArray(value) || isObjectLiteral(value) || isOnlyFields(prototype)) return undefined;
    return this.options.classes?.withPrototype(prototype) ?? this.#unregisteredClass(value, prototype);
  }

  #unregisteredClass(value: object, prototype: object): ClassDescription {
    const phpClass = describeClass(prototype.constructor.name, prototype);
    if (phpClass.isPersistable) throw this.writer.error(`Class ${phpClass.name} must be registered to have a __pclass`);
    // A Set, a RegExp or a Buffer has no properties worth the name: writing those would lose its contents.
    if (Object.prototype.toString.call(value) !== '[object Object]' && !(value instanceof Map)) {
      throw this.writer.error(`${remedyFor(value)}Unsupported type ${phpClass.name}`);
    }
    return phpClass;
  }
}

/** What the object's `toBSON()` gives, which the Node driver writes in its place. A hook outranks that method. */
function afterToBson(given: unknown): unknown {
  if (!isObject(given)) return given;
  const value = OrderedObject.withoutProxy(given);
  const { toBSON } = value as { toBSON?: unknown };
  if (typeof toBSON !== 'function' || isForDriverOnly(toBSON) || 'bsonSerialize' in value) return value;
  const result: unknown = toBSON.call(value);
  return result === value ? value : afterToBson(result);
}

/** A hook outranks the case's value. */
function isBareEnumCase(value: object): value is EnumCase {
  return value instanceof EnumCase && !('bsonSerialize' in value);
}

function fieldsOfReference({ collection, oid, db, fields }: DBRef): StdClass {
  return new StdClass<unknown>([
    ['$ref', collection],
    ['$id', oid],
    ...(typeof db === 'string' ? [['$db', db] as const] : []),
    ...Object.entries(fields),
  ]);
}

function isPackedArray(value: unknown): boolean {
  return value instanceof RawBytes && value.elementType === ElementType.ARRAY;
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function isArray(value: unknown): value is object {
  return Array.isArray(value) || (value instanceof Map && !(value instanceof PhpObject));
}

function isObjectLiteral(value: unknown): value is object {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}
