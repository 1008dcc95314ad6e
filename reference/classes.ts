import { InvalidArgumentException } from './exceptions.js';
import { guardAgainstDriver } from './foreign.js';
import type { PhpArray } from './php-array.js';

export interface Serializable {
  bsonSerialize(): unknown;
}

export interface Unserializable {
  bsonUnserialize(data: PhpArray): void;
}

export interface Persistable extends Serializable, Unserializable {}

export type InterfaceName = 'Type' | 'Serializable' | 'Unserializable' | 'Persistable';

export interface ClassOptions<T extends object> {
  /** By default the class's hooks decide, and a class with both is Persistable. */
  implements?: readonly InterfaceName[];
  /** Protected and private properties. `#private` fields need no mention. */
  nonPublic?: readonly string[];
  abstract?: boolean;
  /** Makes the blank instance for `bsonUnserialize`. By default no constructor runs, so there are no `#private` fields. */
  create?: () => T;
}

export interface ClassDescription {
  readonly name: string;
  readonly isType: boolean;
  readonly isSerializable: boolean;
  readonly isUnserializable: boolean;
  readonly isPersistable: boolean;
  readonly isAbstract: boolean;
  readonly nonPublic: ReadonlySet<string>;
  readonly create: () => object;
}

type Constructor<T> = abstract new (...parameters: never[]) => T;

/** The only classes that a type map or `__pclass` can name. */
export class ClassRegistry {
  readonly #byName = new Map<string, ClassDescription>();
  readonly #byPrototype = new Map<object, ClassDescription>();

  register<T extends object>(phpName: string, constructor: Constructor<T>, options: ClassOptions<T> = {}): this {
    const prototype = constructor.prototype as object;
    const taken = this.named(phpName) ?? this.#byPrototype.get(prototype);
    if (taken) throw new InvalidArgumentException(`Class ${phpName} is already registered, as ${taken.name}`);
    const phpClass = describeClass(phpName.replace(/^\\/, ''), prototype, options);
    // The driver would write an instance's properties, without its __pclass.
    if (phpClass.isPersistable) guardAgainstDriver(prototype, `An object of class ${phpClass.name}`);
    // Also as it is spelled, which is how nearly every lookup asks for it.
    this.#byName.set(lookupKey(phpName), phpClass).set(phpClass.name, phpClass);
    this.#byPrototype.set(prototype, phpClass);
    return this;
  }

  named(phpName: string): ClassDescription | undefined {
    return this.#byName.get(phpName) ?? this.#byName.get(lookupKey(phpName));
  }

  withPrototype(prototype: object): ClassDescription | undefined {
    return this.#byPrototype.get(prototype);
  }
}

/** PHP drops one leading backslash and folds ASCII letters only. */
export function lookupKey(phpName: string): string {
  return phpName.replace(/^\\/, '').replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

export function describeClass(name: string, prototype: object, options: ClassOptions<object> = {}): ClassDescription {
  const serializes = 'bsonSerialize' in prototype;
  const unserializes = 'bsonUnserialize' in prototype;
  const declares = (wanted: InterfaceName, byDefault: boolean): boolean =>
    options.implements?.includes(wanted) ?? byDefault;
  const isPersistable = declares('Persistable', serializes && unserializes);
  const isSerializable = isPersistable || declares('Serializable', serializes);
  const isUnserializable = isPersistable || declares('Unserializable', unserializes);
  if ((isSerializable && !serializes) || (isUnserializable && !unserializes)) {
    throw new InvalidArgumentException(`Class ${name} lacks a hook of the interfaces that it implements`);
  }
  return {
    name,
    isType: declares('Type', false),
    isSerializable,
    isUnserializable,
    isPersistable,
    isAbstract: options.abstract ?? false,
    nonPublic: new Set(options.nonPublic),
    create: options.create ?? ((): object => blankInstance(prototype)),
  };
}

function blankInstance(prototype: object): object {
  // A subclass of Map works only on a real Map.
  if (prototype instanceof Map) return Reflect.construct(Map, [], prototype.constructor) as object;
  return Object.create(prototype) as object;
}
