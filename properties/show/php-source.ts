import { fitsSubtype } from '../../vectors/binary.js';
import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { BUILT_IN_CLASSES, type ClassTable } from '../../vectors/class-table.js';
import { sortedFlags } from '../../vectors/difference.js';
import { decimalText, hasOwnText } from '../../vectors/notation/decimal.js';
import { writeNotation } from '../../vectors/notation/write-notation.js';
import {
  isContainer,
  isPacked,
  someValue,
  textOf,
  type Entry,
  type ObjectValue,
  type Value,
} from '../../vectors/value.js';
import { phpBytes, phpFloat, phpInt, phpKey, phpString } from './php-literals.js';
import { printable } from './printable.js';

const MANY_ELEMENTS = 8;

/** Instances of PHP's own classes, as the adapter makes them. */
const BUILT_IN = new Map([
  ['Closure', '(fn () => 1)'],
  ['Generator', '(fn () => yield 1)()'],
  ['ArrayObject', 'new ArrayObject([1])'],
  ['ArrayIterator', 'new ArrayIterator([1])'],
]);

export function phpSource(value: Value): string {
  return sourceOf(value, new PhpSource());
}

/** For a value that an adapter builds, and not one that it decoded. */
export function phpInput(value: Value): string {
  return sourceOf(value, Object.assign(new PhpSource(), { isInput: true }));
}

function sourceOf(value: Value, source: PhpSource): string {
  const expression = source.of(value);
  return source.assignments.length === 0 ? expression : `${expression} /* ${source.assignments.join(' ')} */`;
}

/**
 * Writes values as PHP expressions, and notes what these rely on. `new C($data)` is an object with hooks;
 * `make()` and `restore()` are defined by the reproducer script.
 */
export class PhpSource {
  /** Short names of `MongoDB\BSON` classes. */
  readonly bsonClasses = new Set<string>();
  readonly helpers = new Set<'make' | 'appended' | 'restore' | 'comparable'>();
  /** An adapter gives an element to each ArrayObject that it builds. A decoded one has none. */
  isInput = false;
  /** Set for the expected result of a script, where a value that PHP can't construct is written as `comparable()` gives it. */
  isComparing = false;
  /** The function of the script that gives each array its history. */
  arrayWrapper: string | undefined;
  readonly #sharedVariables = new Map<string, string>();
  /** Statements that have to run before the expressions, to set the variables that references share. */
  readonly assignments: string[] = [];
  readonly #references: string[] = [];
  #enclosingObjects = 0;

  /** With `classes`, a class that stands for one of PHP's own is written as that. */
  constructor(
    private readonly classes: ClassTable = BUILT_IN_CLASSES,
    private readonly isForScript = false,
  ) {}

  of(value: Value): string {
    if (!value.reference) return this.#direct(value);
    if (value.kind === 'ancestor') return `&${this.#references.at(-1 - value.levels) ?? '$unknown'}`;
    const variable = this.#sharedVariable(value);
    this.#references.push(variable);
    const assignment = `${variable} = ${this.#direct(value)};`;
    this.#references.pop();
    if (!this.assignments.includes(assignment)) this.assignments.push(assignment);
    return `&${variable}`;
  }

  #direct(value: Value): string {
    const content = this.isComparing && contentOfUnconstructible(value);
    if (content || (this.isComparing && value.kind === 'regex')) this.helpers.add('comparable');
    if (content) return content;
    switch (value.kind) {
      case 'null':
        return 'null';
      case 'bool':
        return String(value.value);
      case 'int':
        return phpInt(value.value);
      case 'float':
        return phpFloat(value.value);
      case 'string':
        return phpString(value.value);
      case 'array':
        return this.arrayWrapper ? `${this.arrayWrapper}(${this.#array(value.entries)})` : this.#array(value.entries);
      case 'object':
        return value.shared ? `(${this.#sharedVariable(value)} ??= ${this.#object(value)})` : this.#object(value);
      case 'enum':
        return `${printable(value.enumName)}::${printable(value.caseName)}`;
      case 'ancestor':
        return `$object${this.#enclosingObjects - value.levels}`;
      case 'resource':
        return "fopen('php://memory', 'r')";
      case 'document':
      case 'packedArray':
        return this.#raw(value.kind, value.hex);
      case 'int64':
        // Before ext-mongodb 1.16 the constructor is private, and a script has to run there too.
        if (this.isForScript) return this.#restore('Int64', `'integer' => '${value.value}'`);
        return this.#construct('Int64', this.of({ kind: 'int', value: value.value }));
      case 'symbol':
        return this.#restore('Symbol', `'symbol' => ${phpString(value.value)}`);
      case 'undefined':
        return this.#restore('Undefined', '');
      case 'dbPointer':
        return this.#restore('DBPointer', `'ref' => ${phpString(value.ref)}, 'id' => '${value.hex}'`);
      case 'objectId':
        return this.#construct('ObjectId', `'${value.hex}'`);
      case 'binary':
        return this.#construct('Binary', phpBytes(value.hex), `0x${value.subtype.toString(16).padStart(2, '0')}`);
      case 'date':
        return this.#construct('UTCDateTime', phpInt(value.value));
      case 'decimal128':
        return this.#construct('Decimal128', `'${decimalText(value.hex)}'`);
      case 'regex':
        return this.#construct('Regex', phpString(value.pattern), phpString(value.flags));
      case 'timestamp':
        return this.#construct('Timestamp', String(value.value & 0xffffffffn), String(value.value >> 32n));
      case 'code':
        return this.#construct('Javascript', phpString(value.code), ...(value.scope ? [this.of(value.scope)] : []));
      case 'minKey':
        return this.#construct('MinKey');
      case 'maxKey':
        return this.#construct('MaxKey');
      case 'damaged':
        return `hex2bin('${value.hex}')`;
    }
  }

  /** A script takes the bytes, since the `fromPHP()` that it runs against may be what is wrong. */
  #raw(kind: 'document' | 'packedArray', hex: string): string {
    const name = this.#bsonClass(kind === 'document' ? 'Document' : 'PackedArray');
    const content = this.isForScript ? undefined : plainContentOf(hex, kind);
    if (content) return `${name}::fromPHP(${this.#array(content.entries)})`;
    return kind === 'document' ? `${name}::fromBSON(hex2bin('${hex}'))` : this.packedArray(`hex2bin('${hex}')`);
  }

  packedArray(bytes: string): string {
    return this.#restore('PackedArray', `'data' => base64_encode(${bytes})`);
  }

  #array(entries: readonly Entry[]): string {
    const values = entries.map(([, value]) => this.of(value));
    const isUniform = (source: string, index: number): boolean =>
      entries[index]?.[0] === String(index) && source === values[0] && /^\w+$/.test(source);
    const run = values.every(isUniform)
      ? values.length
      : values.findIndex((source, index) => !isUniform(source, index));
    const keyed = (from: number): string =>
      `[${entries
        .slice(from)
        .map(([key], index) => `${phpKey(key)} => ${values[from + index] as string}`)
        .join(', ')}]`;
    if (run <= MANY_ELEMENTS) return isPacked(entries) ? `[${values.join(', ')}]` : keyed(0);
    const filled = `array_fill(0, ${run}, ${values[0] as string})`;
    return run === values.length ? filled : `(${filled} + ${keyed(run)})`;
  }

  #object(object: ObjectValue): string {
    const self = `$object${++this.#enclosingObjects}`;
    const properties = this.#array(object.entries);
    const data = object.data && this.of(object.data);
    this.#enclosingObjects--;
    const mayBeCyclic = someValue(object, ({ kind }) => kind === 'ancestor');
    if (object.className === 'stdClass' && !mayBeCyclic) return `(object) ${properties}`;
    const className = printable(object.className);
    const builtIn = this.classes.find(object.className)?.declaration.is;
    if (builtIn) return BUILT_IN.get(builtIn) ?? `new ${builtIn}()`;
    if (object.caseName) return `${className}::${printable(object.caseName)}->returning(${data ?? 'null'})`;
    const info = this.classes.find(object.className);
    const hasElement = this.isInput && info?.parent?.declaration.is === 'ArrayObject';
    const hasConstructor = info?.declaration.construct !== 'private' && !(this.isInput && info?.parent?.declaration.is);
    if (data !== undefined && object.entries.length === 0 && !mayBeCyclic && hasConstructor)
      return `new ${className}(${data})`;
    if (info?.declaration.endless && object.entries.length === 0) return `new ${className}()`;
    this.helpers.add('make');
    const parts = [properties, ...(data === undefined ? [] : [data])];
    if (hasElement) this.helpers.add('appended');
    const made = `make(${className}::class, ${parts.map((part) => (part.includes(self) ? `fn (${self}) => ${part}` : part)).join(', ')})`;
    return hasElement ? `appended(${made}, 1)` : made;
  }

  #sharedVariable(object: Value): string {
    const key = JSON.stringify(writeNotation(object));
    const variable = this.#sharedVariables.get(key) ?? `$shared${this.#sharedVariables.size + 1}`;
    this.#sharedVariables.set(key, variable);
    return variable;
  }

  #bsonClass(name: string): string {
    this.bsonClasses.add(name);
    return name;
  }

  #construct(name: string, ...args: string[]): string {
    return `new ${this.#bsonClass(name)}(${args.join(', ')})`;
  }

  #restore(name: string, fields: string): string {
    this.helpers.add('restore');
    return `restore(${this.#bsonClass(name)}::class, [${fields}])`;
  }
}

/** The content of raw BSON, if PHP can construct it, and would encode it as the same bytes. */
function plainContentOf(hex: string, kind: 'document' | 'packedArray'): ObjectValue | undefined {
  const isOdd = (value: Value): boolean =>
    !!contentOfUnconstructible(value) ||
    (value.kind === 'decimal128' && !hasOwnText(value.hex)) ||
    (value.kind === 'regex' && value.flags !== sortedFlags(value.flags)) ||
    (value.kind === 'array' && !isPacked(value.entries)) ||
    (isContainer(value) && new Map(value.entries).size < value.entries.length);
  const tree = readBsonOrDamage(Buffer.from(hex, 'hex'));
  return tree.kind === 'object' && !someValue(tree, isOdd) && (kind === 'document' || isPacked(tree.entries))
    ? tree
    : undefined;
}

function contentOfUnconstructible(value: Value): string | undefined {
  if (value.kind === 'binary' && !fitsSubtype(value.subtype, value.hex))
    return `['Binary', ${phpBytes(value.hex)}, ${value.subtype}]`;
  const text = value.kind === 'code' || value.kind === 'symbol' ? textOf(value) : undefined;
  return text?.includes('\0') ? `['${value.kind}', ${phpString(text)}]` : undefined;
}
