import { integerKey } from '../../../reference/php-array.js';
import type { ClassInfo } from '../../../vectors/class-table.js';
import { INVALID_ARGUMENT } from '../../../vectors/exchange.js';
import type { RuleId } from '../../../vectors/rule-id.js';
import type { ArrayValue, Entry } from '../../../vectors/value.js';
import type { Marks } from './marks.js';

export const SLOTS = ['root', 'document', 'array'] as const;
export type Slot = (typeof SLOTS)[number];

/** One entry of a type map, understood. */
export interface Setting {
  readonly entry: Entry;
  readonly mapping: 'default' | 'array' | 'object' | 'bson' | 'class' | 'invalid';
  readonly info?: ClassInfo;
}

export interface PathSetting extends Setting {
  readonly segments: readonly string[];
}

export interface TypeMapSettings extends Partial<Record<Slot, Setting>> {
  readonly paths: PathSetting[];
}

const MANY = 4;

const KEYWORDS = new Map<string, { spelling: string; mapping: Setting['mapping']; rule: RuleId }>([
  ['array', { spelling: 'array', mapping: 'array', rule: 'decode/mapping/array' }],
  ['object', { spelling: 'object', mapping: 'object', rule: 'decode/mapping/object' }],
  ['stdclass', { spelling: 'stdClass', mapping: 'object', rule: 'decode/mapping/stdclass' }],
  ['bson', { spelling: 'bson', mapping: 'bson', rule: 'decode/mapping/bson-document' }],
]);

export function isReservedName(name: string): boolean {
  return /^(parent|self|static)$/i.test(name);
}

export function isSlot(key: string): key is Slot {
  return (SLOTS as readonly string[]).includes(key);
}

/** Marks what a type map exercises whatever the document, and returns its settings. */
export function markTypeMap(typeMap: ArrayValue, marks: Marks): TypeMapSettings {
  const settings: TypeMapSettings = { paths: [] };
  for (const entry of typeMap.entries) {
    const key = entry[0];
    const value = entry[1];
    if (value.reference) marks.key('decode/type-map/reference', entry);
    if (isSlot(key)) {
      settings[key] = markMapping(entry, marks);
      marks.key(value.kind === 'null' ? 'decode/type-map/null' : `decode/type-map/${key}`, entry);
    } else if (key !== 'fieldPaths') {
      marks.key('decode/type-map/unknown-key', entry);
      if (value.kind === 'string' && !KEYWORDS.has(value.value)) marks.need('classes', entry, 'key');
    } else if (value.kind === 'array') {
      if (value.entries.length === 0) marks.trait('empty fieldPaths', entry, 'key');
      for (const path of value.entries) markPath(path, settings.paths, marks);
    } else {
      marks.refuse('decode/field-path/not-array', INVALID_ARGUMENT, entry, 'key');
      if (value.kind === 'null' || value.kind === 'object') marks.undecided(entry, 'key');
    }
  }
  return settings;
}

function markPath(entry: Entry, paths: PathSetting[], marks: Marks): void {
  const path = entry[0];
  const segments = path.split('.');
  const setting = markMapping(entry, marks);
  if (entry[1].reference) marks.key('decode/type-map/reference', entry);
  marks.trait('decode/field-path/match', entry, 'key');
  if (paths.length >= MANY) marks.trait('many field paths', entry, 'key');
  if (segments.length > MANY) marks.trait('a long field path', entry, 'key');
  if (segments.indexOf('$') !== segments.lastIndexOf('$')) marks.trait('several wildcards', entry, 'key');
  if (segments.length > 1) marks.trait('decode/field-path/dotted', entry, 'key');
  if (segments.includes('$')) marks.trait('decode/field-path/wildcard', entry, 'key');
  if (path.includes('\0') || !path.isWellFormed()) marks.undecided(entry, 'key');
  if (segments.includes('') || integerKey(path) !== undefined) {
    marks.refuse('decode/field-path/malformed', INVALID_ARGUMENT, entry, 'key');
    // A null path may be dropped before it is parsed.
    if (setting.mapping === 'default') marks.undecided(entry, 'key');
  }
  if (setting.mapping === 'default') {
    const followsMapping = paths.some(({ mapping }) => mapping !== 'default');
    marks.key(followsMapping ? 'decode/field-path/null-after-mapping' : 'decode/field-path/null', entry);
  }
  if (setting.mapping === 'bson') {
    marks.key('decode/field-path/bson', entry);
    marks.tolerate(INVALID_ARGUMENT);
  }
  paths.push({ entry, mapping: setting.mapping, info: setting.info, segments });
}

function markMapping(entry: Entry, marks: Marks): Setting {
  const value = entry[1];
  if (value.kind === 'null') return { entry, mapping: 'default' };
  const invalid = (rule: RuleId): Setting => {
    marks.refuse(rule, INVALID_ARGUMENT, entry, 'key');
    return { entry, mapping: 'invalid' };
  };
  // What the extension makes of the rest is a side effect of converting it to a C string.
  const isDecided = value.kind === 'string' && !/^$|\0|^\\stdclass$/i.test(value.value);
  if (!isDecided) marks.undecided(entry, 'key');
  if (value.kind !== 'string') return invalid('decode/type-map/not-string');

  const name = value.value;
  const keyword = KEYWORDS.get(name.toLowerCase());
  if (keyword) {
    marks.key(keyword.rule, entry);
    if (keyword.mapping === 'object') marks.key('decode/mapping/object', entry);
    if (keyword.mapping === 'bson') marks.need('raw-bson', entry, 'key');
    if (name !== keyword.spelling) marks.key('decode/mapping/keyword-case', entry);
    return { entry, mapping: keyword.mapping };
  }
  const info = marks.limits.classes.find(name);
  marks.need('classes', entry, 'key');
  if (info?.declaration.needs) marks.need(info.declaration.needs, entry, 'key');
  if (info?.kind === 'enum') marks.need('enums', entry, 'key');
  if (info && info.name !== name) marks.key('decode/mapping/class-spelling', entry);
  if (isReservedName(name)) return invalid('decode/type-map/reserved-name');
  const isInterface = info?.kind === 'interface' || name === 'MongoDB\\BSON\\Unserializable';
  if (isInterface || info?.kind === 'abstract') return invalid('decode/type-map/not-concrete');
  if (!info) return invalid('decode/type-map/missing-class');
  if (!info.interfaces.has('Unserializable')) return invalid('decode/type-map/not-unserializable');
  marks.key('decode/mapping/class', entry);
  return { entry, mapping: 'class', info };
}
