import { Code, ObjectId } from 'bson';
import type { ClassRegistry } from '../../reference/index.js';
import {
  DBPointer,
  Document,
  EnumCase,
  PackedArray,
  PhpArray,
  PhpObject,
  StdClass,
  Undefined,
  UTCDateTime,
} from '../../reference/index.js';
import { BUILT_IN_CLASSES, enumBacking, type ClassTable } from '../../vectors/class-table.js';
import { writeNotation } from '../../vectors/notation/write-notation.js';
import { array, isPacked, list, objectOf, type Entry, type ObjectValue, type Value } from '../../vectors/value.js';
import { fromBsonValue, toBsonValue } from './bson-values.js';
import { DATA, declareClasses, hookedEnumCase, type Instance } from './declared-classes.js';

interface Building {
  readonly ancestors: Instance[];
  /** The values of the references around this place. */
  references?: unknown[];
  shared?: Map<string, Instance>;
}

/** Converts between the suite's plain data and the live values of the reference codec. */
export class ReferenceValues {
  readonly registry: ClassRegistry;

  constructor(private readonly classes: ClassTable) {
    this.registry = declareClasses(classes);
  }

  build(value: Value, building: Building = { ancestors: [] }): unknown {
    if (value.reference) return this.#buildReferred(value, building);
    switch (value.kind) {
      case 'array': {
        if (isPacked(value.entries)) return value.entries.map((entry) => this.build(entry[1], building));
        return this.#fill(new PhpArray(), value.entries, building);
      }
      case 'object':
        if (value.caseName) {
          return hookedEnumCase(
            this.classes.get(value.className),
            value.caseName,
            value.data && this.build(value.data, building),
          );
        }
        return value.shared ? this.#buildShared(value, building) : this.#buildObject(value, building);
      case 'ancestor':
        return building.ancestors.at(-1 - value.levels);
      case 'enum':
        if (this.classes.implements(value.enumName, 'Serializable')) {
          return hookedEnumCase(this.classes.get(value.enumName), value.caseName, null);
        }
        return new EnumCase(
          value.enumName,
          value.caseName,
          enumBacking(this.classes.get(value.enumName), value.caseName) ?? undefined,
        );
      case 'resource':
        return Symbol('resource');
      case 'document':
        return Document.fromBSON(Buffer.from(value.hex, 'hex'));
      case 'packedArray':
        return PackedArray.fromBSON(Buffer.from(value.hex, 'hex'));
      case 'date':
        return new UTCDateTime(value.value);
      case 'undefined':
        return new Undefined();
      case 'dbPointer':
        return new DBPointer(value.ref, new ObjectId(value.hex));
      case 'code':
        return new Code(value.code, value.scope && this.#buildObject(value.scope, building));
      default:
        return toBsonValue(value);
    }
  }

  describe(value: unknown): Value {
    if (Array.isArray(value)) return list(value.map((element) => this.describe(element)));
    if (value instanceof PhpArray) return array(this.#describeEntries(value));
    if (value instanceof PhpObject) return this.#describeObject(value);
    const leaf = fromBsonValue(value);
    if (leaf) return leaf;
    if (value instanceof UTCDateTime) return { kind: 'date', value: value.milliseconds };
    if (value instanceof Document || value instanceof PackedArray) {
      return {
        kind: value instanceof Document ? 'document' : 'packedArray',
        hex: Buffer.from(value.bytes).toString('hex'),
      };
    }
    if (value instanceof Code)
      return { kind: 'code', code: value.code, scope: this.#describeObject(value.scope as Instance) };
    if (value instanceof DBPointer) return { kind: 'dbPointer', ref: value.ref, hex: value.id.toHexString() };
    if (value instanceof Undefined) return { kind: 'undefined' };
    throw new TypeError('The reference decoded something that is not a PHP value');
  }

  /** JavaScript has no references, and needs none for an array to contain itself. */
  #buildReferred(value: Value, building: Building): unknown {
    const references = (building.references ??= []);
    if (value.kind === 'ancestor') return references.at(-1 - value.levels);
    const array = new PhpArray();
    references.push(array);
    const built =
      value.kind === 'array'
        ? this.#fill(array, value.entries, building)
        : this.build({ ...value, reference: false }, building);
    references.pop();
    return built;
  }

  #buildShared(object: ObjectValue, building: Building): Instance {
    const shared = (building.shared ??= new Map<string, Instance>());
    const key = JSON.stringify(writeNotation(object));
    const instance = shared.get(key) ?? this.#buildObject(object, building);
    shared.set(key, instance);
    return instance;
  }

  #buildObject({ className, entries, data }: ObjectValue, building: Building): Instance {
    const instance: Instance = className === 'stdClass' ? new StdClass() : this.#blankInstance(className);
    building.ancestors.push(instance);
    this.#fill(instance, entries, building);
    for (const [name, field] of className === 'stdClass' ? [] : instance)
      if (field === undefined) instance.delete(name);
    if (data) instance[DATA] = this.build(data, building);
    building.ancestors.pop();
    return instance;
  }

  #blankInstance(className: string): Instance {
    const instance = (this.registry.named(className)?.create() ?? new StdClass()) as Instance;
    // Declared properties have their places before any is set.
    for (const name of this.classes.get(className).properties.keys()) instance.set(name, undefined);
    return instance;
  }

  #fill(map: Map<string, unknown>, entries: readonly Entry[], building: Building): Map<string, unknown> {
    for (const entry of entries) map.set(entry[0], this.build(entry[1], building));
    return map;
  }

  /** A Document or PackedArray, read all the way down by iteration, or by `get()` of each key. */
  describeElements(value: unknown, byKey: boolean): Value {
    if (!(value instanceof Document || value instanceof PackedArray)) return this.describe(value);
    const entries = [...value].map(([key, field], index, { length }): Entry => {
      // get() searches from the start, so a long document is asked only at its ends.
      const isAsked = byKey && (index < 16 || index === length - 1);
      return [key, this.describeElements(isAsked ? value.get(key) : field, byKey)];
    });
    return value instanceof Document ? objectOf('stdClass', entries) : array(entries);
  }

  #describeObject(instance: Instance): ObjectValue {
    const className = this.registry.withPrototype(Object.getPrototypeOf(instance) as object)?.name ?? 'stdClass';
    const entries = this.#describeEntries(instance);
    return objectOf(className, entries, DATA in instance ? this.describe(instance[DATA]) : undefined);
  }

  #describeEntries(map: Map<string, unknown>): Entry[] {
    const entries: Entry[] = [];
    map.forEach((value, key) => entries.push([key, this.describe(value)]));
    return entries;
  }
}

let builtIn: ReferenceValues | undefined;

/** A generated value or type map as the reference codec takes it, with the classes that the codec has to be given. */
export function toCodecValue(generated: Value): { readonly value: unknown; readonly classes: ClassRegistry } {
  builtIn ??= new ReferenceValues(BUILT_IN_CLASSES);
  return { value: builtIn.build(generated), classes: builtIn.registry };
}
