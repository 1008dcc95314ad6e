import { fitsSubtype } from '../../../vectors/binary.js';
import { sortedFlags } from '../../../vectors/difference.js';
import { INVALID_ARGUMENT, UNEXPECTED_VALUE } from '../../../vectors/exchange.js';
import type { RuleId } from '../../../vectors/rule-id.js';
import { RULES } from '../../../vectors/rules.js';
import { fitsInt32, textOf, type Entry, type Value } from '../../../vectors/value.js';
import { LOOK_ALIKE_KEYS, LOOK_ALIKE_STRINGS } from '../look-alikes.js';
import type { Marks, Site } from './marks.js';

export const GUARANTEED_DEPTH = 100;
export const LONG_ARRAY = 10;
const MANY = 'many fields or elements';
const DEEP = 3;
const LONG_TEXT = 15;
const OVERLONG_NULL = '\udcc0\udc80';

const RESERVED_KEYS = new Set([
  ...Object.getOwnPropertyNames(Object.prototype),
  ...['prototype', 'length', 'then', 'toJSON', 'toBSON', '_bsontype', '_id', 'bsonSerialize'],
]);

const PHP_SCALARS = new Set<Value['kind']>(['null', 'bool', 'int', 'float', 'string']);

const TYPE_RULES = new Map<Value['kind'], CommonRule>([
  ['null', 'scalar/null'],
  ['bool', 'scalar/bool'],
  ['objectId', 'type/object-id'],
  ['date', 'type/date'],
  ['decimal128', 'type/decimal128'],
  ['timestamp', 'type/timestamp'],
  ['minKey', 'type/min-max-key'],
  ['maxKey', 'type/min-max-key'],
  ['symbol', 'type/deprecated'],
  ['undefined', 'type/deprecated'],
  ['dbPointer', 'type/deprecated'],
]);

/** What follows the direction in the id of a rule that both directions have. */
type CommonRule = NameIn<'encode', RuleId> & NameIn<'decode', RuleId>;
type NameIn<Op extends string, Id> = Id extends `${Op}/${infer Name}` ? Name : never;

function idsByName(op: string): Record<CommonRule, RuleId> {
  const ids = RULES.map(({ id }) => id).filter((id) => id.startsWith(op));
  return Object.fromEntries(ids.map((id) => [id.slice(op.length + 1), id])) as Record<CommonRule, RuleId>;
}

// Looked up, not concatenated: this runs for every node of every case.
const RULE_IDS = { encode: idsByName('encode'), decode: idsByName('decode') };

/** Marks the rules that encoding and decoding have under the same name: keys, scalars, BSON types, depth. */
export class CommonMarker {
  readonly #ids: Readonly<Record<CommonRule, RuleId>>;

  constructor(
    private readonly op: 'encode' | 'decode',
    private readonly marks: Marks,
  ) {
    this.#ids = RULE_IDS[op];
  }

  depth(depth: number, site: Site): void {
    if (depth > 0) this.marks.trait('a nested array or object', site);
    if (depth > DEEP) this.#value('nesting/deep', site);
    if (depth <= GUARANTEED_DEPTH) return;
    this.#value('nesting/limit', site);
    this.marks.tolerate(UNEXPECTED_VALUE);
  }

  /** For the elements of a list. */
  length({ length }: readonly Entry[], site: Site): void {
    if (length <= LONG_ARRAY) return;
    this.#value('array/long', site);
    this.marks.trait(MANY, site);
  }

  /** For the fields of a document, not the elements of a list. */
  keys(entries: readonly Entry[], site?: Site): void {
    if (entries.length > LONG_ARRAY) this.marks.trait(MANY, site);
    let previous: string | undefined;
    for (const entry of entries) {
      const key = entry[0];
      if (previous !== undefined && key < previous) this.#key('key/order', entry);
      if (previous !== undefined && isNatural(key) && !(isNatural(previous) && Number(previous) <= Number(key))) {
        this.#key('key/integer-order', entry);
      }
      this.#keySpelling(entry);
      previous = key;
    }
  }

  leaf(value: Value, site: Site): void {
    const { kind } = value;
    const typeRule = TYPE_RULES.get(kind);
    this.#leafTraits(value, site);
    if (typeRule) this.#value(typeRule, site);
    else if (kind === 'int') this.#int(value.value, site);
    else if (kind === 'string') this.#string(value.value, site);
    else if (kind === 'float') this.#float(value.value, site);
    else if (kind === 'int64') this.marks.value(this.op === 'encode' ? 'encode/type/int64' : 'decode/int/int64', site);
    else if (kind === 'code') this.#value(value.scope ? 'type/code-with-scope' : 'type/code', site);
    else if (kind === 'regex') this.#regex(value.flags, site);
    else if (kind === 'binary') this.#binary(value.subtype, value.hex, site);
  }

  /** BSON forbids it, but only the extension says with which exception. */
  forbidden(rule: RuleId, site: Site, part: 'key' | 'value' = 'value'): void {
    this.marks.refuse(rule, UNEXPECTED_VALUE, site, part);
    this.marks.refuse('general/exception-class', UNEXPECTED_VALUE, site, part);
  }

  /** What values of several types have in common, so that one bug in shared code is one problem. */
  #leafTraits(value: Value, site: Site): void {
    const { marks } = this;
    if ('value' in value && typeof value.value === 'bigint') {
      if (value.value < 0n) marks.trait('a negative number', site);
      if (!fitsInt32(value.value)) marks.trait('a number beyond 32 bits', site);
    }
    if (PHP_SCALARS.has(value.kind) && !(this.op === 'decode' && value.kind === 'int' && !fitsInt32(value.value)))
      return;
    marks.trait('a BSON type', site);
    const text = textOf(value) ?? '';
    // The extension reads such a value, but its constructors refuse it, and a codec in PHP may build on those.
    if (this.op === 'decode' && text.includes('\0'))
      for (const name of [INVALID_ARGUMENT, UNEXPECTED_VALUE]) marks.tolerate(name);
    if (text.length > LONG_TEXT) marks.trait(this.#ids['string/long'], site);
    if (/[\x80-\uffff]/.test(text)) marks.trait(this.#ids['string/unicode'], site);
  }

  #value(name: CommonRule, site: Site): void {
    this.marks.value(this.#ids[name], site);
  }

  #key(name: CommonRule, site: Site): void {
    this.marks.key(this.#ids[name], site);
  }

  #keySpelling(entry: Entry): void {
    const key = entry[0];
    if (key.length > LONG_TEXT) this.#key('key/long', entry);
    if (LOOK_ALIKE_KEYS.has(key)) this.#key('key/look-alike', entry);
    if (RESERVED_KEYS.has(key)) this.#key('key/reserved', entry);
    if (/^[a-zA-Z_]\w*$/.test(key) || isIndex(key)) return;
    if (key === '') this.#key('key/empty', entry);
    else if (/^\s*[-+]?\.?\d/.test(key)) this.#key('key/numeric-string', entry);
    else if (/[^\w\x80-\uffff]/.test(key.replaceAll('\0', ''))) this.#key('key/special', entry);
    if (key.includes('.')) this.marks.trait('a dot in a key', entry, 'key');
    if (!key.isWellFormed()) this.#invalidKey(entry);
    else if (/[\x80-\uffff]/.test(key)) this.#key('key/unicode', entry);
    if (!key.includes('\0')) return;
    if (this.op === 'encode') this.forbidden('encode/key/null-byte', entry, 'key');
    else this.marks.undecided(entry, 'key');
  }

  #invalidKey(entry: Entry): void {
    if (this.op === 'encode') this.marks.key('encode/key/invalid-utf8', entry);
    if (this.op === 'encode' || entry[0].includes(OVERLONG_NULL)) this.marks.undecided(entry, 'key');
    else this.forbidden('decode/corrupt/utf8', entry, 'key');
  }

  #int(value: bigint, site: Site): void {
    this.#value(fitsInt32(value) ? 'int/int32' : 'int/int64', site);
    if (this.op === 'encode' && fitsInt32(value)) this.marks.value('encode/int/integer', site);
  }

  #float(value: number, site: Site): void {
    this.#value('float/double', site);
    if (!Number.isFinite(value) || Object.is(value, -0)) this.#value('float/special', site);
    if (Object.is(value, -0)) this.marks.trait(`${this.op}/float/whole`, site);
    else if (Number.isInteger(value)) this.#value('float/whole', site);
  }

  #string(text: string, site: Site): void {
    this.#value('string/text', site);
    if (LOOK_ALIKE_STRINGS.has(text)) this.#value('string/look-alike', site);
    if (text.length > LONG_TEXT) this.#value('string/long', site);
    if (text.includes('\0')) this.#value('string/null-byte', site);
    if (text.isWellFormed()) {
      if (/[\x80-\uffff]/.test(text)) this.#value('string/unicode', site);
    } else if (text.includes(OVERLONG_NULL)) {
      this.#value('string/overlong-null', site);
      this.marks.undecided(site);
    } else {
      if (/\udced[\udca0-\udcbf]/.test(text)) this.marks.trait('an encoded surrogate', site);
      this.forbidden(this.op === 'encode' ? 'encode/string/invalid-utf8' : 'decode/corrupt/utf8', site);
    }
  }

  #regex(flags: string, site: Site): void {
    this.#value('type/regex', site);
    if (flags !== sortedFlags(flags)) this.#value('type/regex-flags', site);
    if (!/^i?l?m?s?u?x?$/.test(sortedFlags(flags))) this.marks.undecided(site);
  }

  #binary(subtype: number, hex: string, site: Site): void {
    this.#value('type/binary', site);
    if (subtype === 2) this.#value('type/old-binary', site);
    // PHP can't construct such a Binary, and only its older versions read one.
    if (fitsSubtype(subtype, hex)) return;
    if (this.op === 'encode') return this.marks.undecided(site);
    this.marks.value('decode/type/uuid-length', site);
    this.marks.tolerate(UNEXPECTED_VALUE);
    this.marks.tolerate(INVALID_ARGUMENT);
  }
}

function isNatural(key: string): boolean {
  return key.charCodeAt(0) <= 0x39 && /^(0|[1-9]\d*)$/.test(key);
}

/** A key that every language takes for an array index. */
export function isIndex(key: string): boolean {
  return key.length < 10 && isNatural(key);
}
