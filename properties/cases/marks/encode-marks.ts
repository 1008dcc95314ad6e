import { integerKey } from '../../../reference/php-array.js';
import { readBsonOrDamage } from '../../../vectors/bson/read-bson.js';
import { takes } from '../../../vectors/calls.js';
import { enumBacking, isPublic, type ClassInfo } from '../../../vectors/class-table.js';
import { TYPE_ERROR, UNEXPECTED_VALUE } from '../../../vectors/exchange.js';
import type { RuleId } from '../../../vectors/rule-id.js';
import { entryAt, isContainer, isPacked, PCLASS, withoutKey } from '../../../vectors/value.js';
import type { ArrayValue, Container, Entry, ObjectValue, Value } from '../../../vectors/value.js';
import { markHooks } from './call-marks.js';
import { CommonMarker, LONG_ARRAY } from './common-marks.js';
import type { Marks, Site } from './marks.js';

/** Marks the rules that encoding this value exercises. Depth 0 is the root. */
export class EncodeMarker {
  readonly #common: CommonMarker;

  constructor(private readonly marks: Marks) {
    this.#common = new CommonMarker('encode', marks);
  }

  root(value: Value): void {
    const { marks } = this;
    this.#rawContent(value, undefined);
    if (isContainer(value)) this.#value(value, undefined, 0);
    else if (value.kind === 'document') marks.value('encode/root/document-object', undefined);
    else if (value.kind === 'enum') marks.refuse('encode/root/enum', UNEXPECTED_VALUE, undefined);
    else if (value.kind !== 'packedArray') {
      marks.refuse('encode/root/type', UNEXPECTED_VALUE, undefined);
      this.#unseen(value, undefined);
    } else {
      marks.value('encode/root/packed-array-object', undefined);
      marks.tolerate(UNEXPECTED_VALUE);
    }
  }

  #value(value: Value, site: Site, depth: number): void {
    const { marks } = this;
    const { kind } = value;
    if (value.reference) marks.value('encode/array/reference', site);
    if (kind === 'array' || kind === 'object') this.#common.depth(depth, site);
    if (kind === 'document' || kind === 'packedArray') this.#rawContent(value, site);
    if (kind === 'array') this.#array(value, site, depth);
    else if (kind === 'object') this.#object(value, site, depth);
    else if (kind === 'ancestor')
      marks.refuse(value.reference ? 'encode/array/cycle' : 'encode/object/cycle', UNEXPECTED_VALUE, site);
    else if (kind === 'resource') marks.refuse('encode/scalar/resource', UNEXPECTED_VALUE, site);
    else if (kind === 'document') marks.value('encode/type/document', site);
    else if (kind === 'packedArray') marks.value('encode/type/packed-array', site);
    else if (kind === 'enum') this.#enum(value.enumName, value.caseName, site);
    else this.#common.leaf(value, site);
    if (kind === 'code' && value.scope) this.#scope(value.scope, site, depth + 1);
  }

  #rawContent(value: Value, site: Site): void {
    if (value.kind !== 'document' && value.kind !== 'packedArray') return;
    if (readBsonOrDamage(Buffer.from(value.hex, 'hex')).kind === 'damaged')
      this.marks.value('encode/type/corrupt-document', site);
    const inner = this.marks.blank();
    new EncodeMarker(inner).#array({ kind: 'array', entries: entriesOfRaw(value.hex) }, undefined, 0);
    this.marks.traitsOfContent(inner, site);
    this.marks.trait(value.kind === 'document' ? 'encode/type/document' : 'encode/type/packed-array', site);
  }

  /** For a value that is never written, and that an implementation may trip over all the same. */
  #unseen(value: Value, site: Site): void {
    const inner = this.marks.blank();
    new EncodeMarker(inner).#value(value, undefined, 1);
    this.marks.traitsOfContent(inner, site);
  }

  #enum(enumName: string, caseName: string, site: Site): void {
    // Without `data`, only its vector can say what the hook does.
    if (this.marks.limits.classes.implements(enumName, 'Serializable')) return this.marks.undecided(site);
    const backing = enumBacking(this.marks.limits.classes.get(enumName), caseName);
    if (backing === null) return this.marks.refuse('encode/enum/not-backed', UNEXPECTED_VALUE, site);
    this.marks.value('encode/enum/backed', site);
    if (typeof backing === 'bigint') this.#common.leaf({ kind: 'int', value: backing }, site);
    if (typeof backing === 'string') this.#common.leaf({ kind: 'string', value: backing }, site);
  }

  /** PHP encodes a scope when the Javascript is constructed, so a fault in it never reaches fromPHP(). */
  #scope(scope: ObjectValue, site: Site, depth: number): void {
    if (this.#wouldRefuse(scope)) this.marks.undecided(site);
    this.#fields(scope.entries, depth, site);
  }

  #array({ entries }: ArrayValue, site: Site, depth: number): void {
    const packed = isPacked(entries);
    if (depth === 0) {
      this.marks.value('encode/root/document', site);
      if (packed && entries.length > 0) this.marks.value('encode/root/packed', site);
    } else {
      this.marks.value(packed ? 'encode/array/packed' : whyNotPacked(entries), site);
      if (entries.length === 0) this.marks.value('encode/array/empty', site);
    }
    this.#common.length(entries, site);
    this.#fields(entries, depth, site, packed);
  }

  #fields(entries: readonly Entry[], depth: number, site: Site, packed = isPacked(entries)): void {
    // The keys of an update's operators are the update's own business.
    const areOperators =
      depth === 0 && takes(this.marks.limits.via, 'update', 'operators') && entries[0]?.[0].startsWith('$');
    if (!packed && !areOperators) this.#common.keys(entries, site);
    for (const entry of entries) this.#value(entry[1], entry, depth + 1);
  }

  #object(object: ObjectValue, site: Site, depth: number): void {
    const { marks } = this;
    const info = marks.limits.classes.get(object.className);
    if (object.shared) marks.value('encode/object/shared', site);
    if (info.interfaces.has('Serializable')) return this.#serializable(object, info, site, depth);
    if (info.interfaces.has('Type')) return marks.refuse('encode/object/unknown-type', UNEXPECTED_VALUE, site);
    if (info.name === 'stdClass') {
      marks.value(depth === 0 ? 'encode/object/stdclass-root' : 'encode/object/stdclass-nested', site);
    } else {
      marks.value(depth === 0 ? 'encode/object/plain-root' : 'encode/object/plain-nested', site);
      const { is, decoys, properties } = info.declaration;
      if (info.parent) marks.value('encode/object/inherited', site);
      if (is ?? info.parent?.declaration.is) marks.value('encode/object/built-in', site);
      if (decoys) marks.value('encode/object/magic', site);
      if (properties?.some(([, , modifier]) => modifier)) {
        marks.value(
          info.declaration.needs === 'property-hooks' ? 'encode/object/property-hooks' : 'encode/object/modifiers',
          site,
        );
      }
      for (const entry of object.entries) {
        const visibility = info.properties.get(entry[0]) ?? 'dynamic';
        if (visibility !== 'public') marks.key(`encode/object/${visibility}`, entry);
        if (!isPublic(info, entry[0])) this.#unseen(entry[1], entry);
      }
    }
    for (const entry of object.entries) if (entry[0].startsWith('\0')) marks.key('encode/object/null-name', entry);
    const written = object.entries.filter((entry) => isPublic(info, entry[0]));
    if (depth > 0 && isPacked(written)) marks.value('encode/object/list-like', site);
    this.#fields(written, depth, site);
  }

  #serializable(object: ObjectValue, info: ClassInfo, site: Site, depth: number): void {
    const { marks } = this;
    const isPersistable = info.interfaces.has('Persistable');
    marks.value(depth === 0 ? 'encode/serializable/root' : 'encode/serializable/nested', site);
    markHooks('encode', marks, site);
    if (info.kind === 'enum') marks.value('encode/enum/hook', site);
    if (info.parent) marks.value('encode/serializable/inherited', site);
    for (const property of object.entries) {
      marks.key('encode/serializable/properties', property);
      this.#unseen(property[1], property);
    }
    if (isPersistable) {
      marks.persist(info.name);
      marks.trait('encode/type/binary', site);
      marks.value(depth === 0 ? 'encode/persistable/root' : 'encode/persistable/nested', site);
      if (info.parent || /\W/.test(info.name)) marks.value('encode/persistable/class-name', site);
    } else if (info.interfaces.has('Unserializable')) marks.value('encode/serializable/not-persistable', site);

    const { data } = object;
    if (info.throws) {
      if (data) this.#unseen(data, site);
      marks.refuse('encode/serializable/exception', info.exception, site);
    } else if (info.declaration.endless) {
      marks.trait('a hook that nests without end', site);
      marks.refuse('encode/nesting/limit', UNEXPECTED_VALUE, site);
    } else if (!data) marks.undecided(site);
    else if (data.kind === 'document' || (data.kind === 'packedArray' && !isPersistable)) {
      marks.value('encode/serializable/raw-return', site);
      this.#rawContent(data, site);
      // The extension's versions differ on this, on purpose.
      if (depth === 0 && data.kind === 'packedArray') marks.tolerate(UNEXPECTED_VALUE);
      const hasPclass = isPersistable && entriesOfRaw(data.hex).some(([key]) => key === PCLASS);
      if (hasPclass) marks.value('encode/persistable/replaces-pclass-raw', site);
    } else if (data.kind === 'array' || (data.kind === 'object' && this.#classOf(data).isStdClass)) {
      const isDocument = data.kind === 'array' && depth > 0 && !isPacked(data.entries);
      if (isDocument) marks.trait(whyNotPacked(data.entries), site);
      const content = isPersistable ? this.#withoutOwnPclass(data, depth) : data;
      const ownPclass = entryAt(content, PCLASS);
      if (ownPclass) marks.key('encode/serializable/not-persistable', ownPclass);
      if (content.kind === 'array') this.#returnedArray(content, isPersistable, site, depth);
      else this.#returnedObject(content, site, depth);
    } else {
      marks.refuse('encode/serializable/wrong-return', UNEXPECTED_VALUE, site);
      marks.tolerate(TYPE_ERROR);
      this.#unseen(data, site);
      // A subclass of stdClass that returns itself has, after all, returned a stdClass.
      if (data.kind === 'ancestor' && info.isStdClass) marks.undecided(site);
      if (data.kind === 'ancestor' && data.levels > 0) marks.value('encode/object/cycle', site);
    }
  }

  #withoutOwnPclass(data: Container, depth: number): Container {
    const own = entryAt(data, PCLASS);
    if (!own) return data;
    this.marks.key(`encode/persistable/replaces-pclass-${depth === 0 ? 'root' : 'nested'}`, own);
    this.#unseen(own[1], own);
    // Nothing says whether a value is checked before it is replaced.
    if (this.#wouldRefuse(own[1])) this.marks.undecided(own, 'key');
    return withoutKey(data, PCLASS);
  }

  #returnedArray(data: ArrayValue, isPersistable: boolean, site: Site, depth: number): void {
    const packed = isPacked(data.entries);
    if (depth > 0 && !isPersistable) {
      this.marks.value(packed ? 'encode/serializable/packed' : 'encode/serializable/not-packed', site);
      return this.#array(data, site, depth);
    }
    if (depth > 0 && packed) this.marks.value('encode/persistable/packed', site);
    if (data.entries.length > LONG_ARRAY) this.marks.trait('encode/array/long', site);
    this.#fields(data.entries, depth, site, packed);
  }

  #returnedObject(data: ObjectValue, site: Site, depth: number): void {
    const { marks } = this;
    const info = this.#classOf(data);
    const written = data.entries.filter((entry) => isPublic(info, entry[0]));
    for (const entry of data.entries) if (!written.includes(entry)) this.#unseen(entry[1], entry);
    marks.value('encode/serializable/stdclass', site);
    for (const entry of info.parent ? written : [])
      if (!info.properties.has(entry[0])) marks.trait('encode/object/dynamic', entry, 'key');
    if (data.shared) marks.value('encode/object/shared', site);
    if (depth > 0 && isPacked(written)) marks.value('encode/object/list-like', site);
    if (info.parent) marks.value('encode/serializable/stdclass-subclass', site);
    if (info.interfaces.size > 0) marks.undecided(site);
    // The extension refuses this at the root only, and the manual doesn't say that a subclass will do.
    if (depth === 0 && written.length < data.entries.length) marks.tolerate(UNEXPECTED_VALUE);
    this.#fields(written, depth, site);
  }

  #classOf(object: ObjectValue): ClassInfo {
    return this.marks.limits.classes.get(object.className);
  }

  #wouldRefuse(value: Value): boolean {
    const trial = this.marks.blank();
    new EncodeMarker(trial).#value(value, undefined, 1);
    return trial.refusals.size > 0 || trial.isUndecided;
  }
}

function entriesOfRaw(hex: string): readonly Entry[] {
  const tree = readBsonOrDamage(Buffer.from(hex, 'hex'));
  return tree.kind === 'object' ? tree.entries : [];
}

function whyNotPacked(entries: readonly Entry[]): RuleId {
  if (entries.some((entry) => integerKey(entry[0]) === undefined)) return 'encode/array/associative';
  const keys = entries.map((entry) => Number(entry[0]));
  if (keys.every((key) => key >= 0 && key < keys.length)) return 'encode/array/reordered';
  return keys[0] === 0 ? 'encode/array/gaps' : 'encode/array/offset';
}
