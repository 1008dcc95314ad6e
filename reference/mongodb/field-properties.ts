import { UnexpectedValueException } from '../exceptions.js';
import { checkIsWhole, holdsOnlyFields, NullId } from '../foreign.js';
import { PhpArray, type PhpKey } from '../php-array.js';
import { StdClass } from '../php-object.js';
import type { RawBson } from '../raw.js';
import { rawElements } from '../raw-elements.js';

// A Map's entries look absent to a property read, `in`, spread and Object.keys. Here each is a property as well.

/** What it takes to call, bind or clone a function. */
const FUNCTION_USES = new Set<string | symbol>(['call', 'apply', 'bind', 'prototype', Symbol.toStringTag]);

export const CLASSES_WITH_PROPERTIES = {
  StdClass: withProperties(StdClass),
  PhpArray: withProperties(PhpArray) as typeof PhpArray,
};

/** A subclass, since a copy such as lodash makes has to keep its properties in step too. */
function withProperties(Base: typeof StdClass<unknown>): typeof StdClass<unknown> {
  class WithProperties extends Base {
    constructor(entries?: Iterable<readonly [string, unknown]> | null) {
      super();
      // A spread has the fields, so nothing needs to stop it.
      Reflect.deleteProperty(this, 'toBSON');
      for (const [key, value] of entries ?? []) this.set(key, value);
    }

    override set(key: PhpKey, value: unknown): this {
      super.set(key as string, value);
      const name = String(key);
      showField(
        this,
        name,
        () => this.get(name),
        (assigned) => this.set(name, assigned),
      );
      return this;
    }

    override delete(key: PhpKey): boolean {
      return Reflect.deleteProperty(this, String(key)) && super.delete(key as string);
    }

    override clear(): void {
      for (const key of this.keys()) this.delete(key);
    }

    override toJSON(): unknown {
      checkIsWhole(this);
      return super.toJSON();
    }
  }
  holdsOnlyFields(WithProperties.prototype, 'shown');
  return Object.defineProperty(WithProperties, 'name', { value: Base.name });
}

/** For a `Document` or a `PackedArray`. `prepare` sees each value as it is read. */
export function showRawFields(raw: RawBson, prepare: (value: unknown) => unknown): void {
  for (const [key] of rawElements(raw.bytes)) {
    if (!Object.hasOwn(raw, key)) showField(raw, key, () => prepare(raw.get(key)));
  }
}

function showField(owner: object, key: string, read: () => unknown, write?: (value: unknown) => void): void {
  const method = methodInPlaceOf(owner, key);
  const get = key === '_id' ? (): unknown => read() ?? new NullId() : (): unknown => method ?? read();
  const set = (value: unknown): void => {
    // A deep copy sets the fields, and then assigns each property what the original's gives.
    if (!method || typeof value !== 'function') write?.(value instanceof NullId ? null : value);
  };
  Object.defineProperty(owner, key, { get, set: write && set, enumerable: true, configurable: true });
}

/** A field with a method's name leaves the method callable, and throws when that is used as the field's value. */
function methodInPlaceOf(owner: object, key: string): unknown {
  const prototype = Object.getPrototypeOf(owner) as object | null;
  if (!prototype || !(key in prototype)) return undefined;
  if (!Object.hasOwn(prototype, key)) return methodInPlaceOf(prototype, key);
  const method: unknown = Object.getOwnPropertyDescriptor(prototype, key)?.value;
  if (typeof method !== 'function') return undefined;
  return new Proxy(method, {
    get(_, name): unknown {
      if (FUNCTION_USES.has(name)) return Reflect.get(method, name);
      throw new UnexpectedValueException(`The field "${key}" has the name of a method: use get("${key}")`);
    },
  });
}
