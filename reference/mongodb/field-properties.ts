import { UnexpectedValueException } from '../exceptions.js';
import { CHECK_PROPERTIES, NullId, refuseProperty } from '../foreign.js';
import { PhpArray, type PhpKey } from '../php-array.js';
import { StdClass } from '../php-object.js';
import { rawElements } from '../raw-elements.js';
import type { RawBson } from '../raw.js';

// A Map's entries look absent to a property read, `in`, spread and Object.keys. Here each is a property as well.

/** What it takes to call, bind or clone a function. */
const FUNCTION_USES = new Set<string | symbol>(['call', 'apply', 'bind', 'prototype', Symbol.toStringTag]);
const MAX_SHARED_PROPERTIES = 10_000;

export const CLASSES_WITH_PROPERTIES = {
  StdClass: withProperties(StdClass),
  PhpArray: withProperties(PhpArray) as typeof PhpArray,
};

/** A subclass, since a copy such as lodash makes has to keep its properties in step too. */
function withProperties(Base: typeof StdClass<unknown>): typeof StdClass<unknown> {
  // V8 is faster with objects that share their accessors.
  const shared = new Map<string, PropertyDescriptor>();

  class WithProperties extends Base {
    override set(key: PhpKey, value: unknown): this {
      super.set(key, value);
      const name = String(key);
      if (shared.size > MAX_SHARED_PROPERTIES) shared.clear();
      if (!shared.has(name)) shared.set(name, propertyFor(name, WithProperties.prototype));
      // Freezing a Map stops its properties from changing, and not its entries.
      Reflect.defineProperty(this, name, shared.get(name) as PropertyDescriptor);
      return this;
    }

    override delete(key: PhpKey): boolean {
      const wasThere = super.delete(key);
      Reflect.deleteProperty(this, String(key));
      return wasThere;
    }

    override clear(): void {
      for (const key of this.keys()) this.delete(key);
    }

    override toJSON(): unknown {
      this.#checkNoneDeleted();
      return super.toJSON();
    }

    [CHECK_PROPERTIES](): void {
      const names = Object.keys(this);
      const assigned = names.find((name) => !Object.getOwnPropertyDescriptor(this, name)?.get);
      if (assigned !== undefined && !this.has(assigned)) refuseProperty(assigned);
      // Not `size`, which a field may hide.
      if (assigned !== undefined || names.length !== Reflect.get(Map.prototype, 'size', this)) this.#checkNoneDeleted();
    }

    #checkNoneDeleted(): void {
      for (const name of this.keys()) {
        const property = Object.getOwnPropertyDescriptor(this, name);
        if (property ? 'get' in property || !property.enumerable : !Object.isExtensible(this)) continue;
        throw new UnexpectedValueException(
          `"${name}" was deleted as a property, and is still a field: use delete("${name}")`,
        );
      }
    }
  }
  return Object.defineProperty(WithProperties, 'name', { value: Base.name });
}

/** For a `Document` or a `PackedArray`, which can't be changed. `prepare` sees each value as it is read. */
export function showRawFields(raw: RawBson, prepare: (value: unknown) => unknown): void {
  for (const [key] of rawElements(raw.bytes)) {
    if (Object.hasOwn(raw, key)) continue;
    const method = methodInPlaceOf(key, Object.getPrototypeOf(raw) as object);
    Object.defineProperty(raw, key, { get: () => method ?? prepare(raw.get(key)), enumerable: true });
  }
}

function propertyFor(key: string, prototype: object): PropertyDescriptor {
  const method = methodInPlaceOf(key, prototype);
  return {
    enumerable: true,
    configurable: true,
    get(this: StdClass): unknown {
      const value = method ?? this.get(key);
      return key === '_id' && value === null ? new NullId() : value;
    },
    set(this: StdClass, value: unknown): void {
      if (Object.isSealed(this)) throw new TypeError(`Cannot assign to "${key}" of a frozen document: use set()`);
      // A deep copy sets the fields, and then assigns each property what the original's gives.
      if (!method || typeof value !== 'function') this.set(key, value instanceof NullId ? null : value);
    },
  };
}

/** A field with a method's name leaves the method callable, and throws when that is used as the field's value. */
function methodInPlaceOf(key: string, prototype: object): unknown {
  if (!(key in prototype)) return undefined;
  if (!Object.hasOwn(prototype, key)) return methodInPlaceOf(key, Object.getPrototypeOf(prototype) as object);
  const method: unknown = Object.getOwnPropertyDescriptor(prototype, key)?.value;
  if (typeof method !== 'function') return undefined;
  return new Proxy(method, {
    get(_, name): unknown {
      if (FUNCTION_USES.has(name)) return Reflect.get(method, name);
      throw new UnexpectedValueException(`The field "${key}" has the name of a method: use get("${key}")`);
    },
  });
}
