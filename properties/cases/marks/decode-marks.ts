import { INVALID_ARGUMENT, UNEXPECTED_VALUE } from '../../../vectors/exchange.js';
import type { RuleId } from '../../../vectors/rule-id.js';
import { isContainer, isPacked, PCLASS, someValue, stdClass } from '../../../vectors/value.js';
import type { Container, Damaged, Entry, ObjectValue, Value } from '../../../vectors/value.js';
import { decoding, type DecodeCase } from '../case.js';
import { hasLongPathToBadKey } from '../long-path.js';
import { CommonMarker } from './common-marks.js';
import { markHooks } from './call-marks.js';
import type { Marks, Site } from './marks.js';
import { markPclass } from './pclass-marks.js';
import { markTypeMap, type PathSetting, type Setting, type TypeMapSettings } from './type-map-marks.js';

/** A field path that has matched so far, and the rules that its segments took to do so. */
interface PathMatch {
  readonly path: PathSetting;
  readonly rules: readonly RuleId[];
}

/** Marks the rules that decoding this document under this type map exercises. Depth 0 is the root. */
export class DecodeMarker {
  readonly #common: CommonMarker;
  readonly #settings: TypeMapSettings;
  readonly #applied = new Set<Setting>();
  readonly #matched = new Set<Setting>();

  constructor(
    private readonly testCase: DecodeCase,
    private readonly marks: Marks,
  ) {
    this.#common = new CommonMarker('decode', marks);
    this.#settings = markTypeMap(testCase.typeMap, marks);
  }

  root(): void {
    const { marks } = this;
    const { document, as } = this.testCase;
    const { root, array, paths } = this.#settings;
    if (as) {
      marks.value('decode/packed-array/default', undefined);
      for (const setting of [root, array]) if (setting) marks.key('decode/packed-array/root', setting.entry);
    }
    if (document.kind === 'damaged') this.#damage(document, undefined);
    else {
      const top: Container = as ? { kind: 'array', entries: document.entries } : document;
      this.#compound(
        top,
        undefined,
        0,
        root,
        paths.map((path) => ({ path, rules: [] })),
      );
    }
    if (document.kind === 'damaged' && hasLongPathToBadKey(document)) marks.value('decode/corrupt/message', undefined);
    for (const path of paths) {
      if (!this.#matched.has(path)) marks.key('decode/field-path/no-match', path.entry);
    }
    const invalid = this.#allSettings().filter(({ mapping }) => mapping === 'invalid');
    if (invalid[0] && !invalid.some((setting) => this.#applied.has(setting))) {
      marks.refuse('decode/type-map/checked-first', INVALID_ARGUMENT, invalid[0].entry, 'key');
    }
  }

  #allSettings(): Setting[] {
    const { root, document, array, paths } = this.#settings;
    return [root, document, array, ...paths].filter((setting) => setting !== undefined);
  }

  #compound(
    value: Container,
    site: Site,
    depth: number,
    setting: Setting | undefined,
    paths: readonly PathMatch[],
  ): void {
    const { marks } = this;
    const mapping = setting?.mapping ?? 'default';
    const isArray = value.kind === 'array';
    const stored = isArray ? undefined : markPclass(value.entries, mapping, depth === 0, marks);
    if (setting && !stored) this.#applied.add(setting);
    if (mapping === 'bson') {
      if (isArray) marks.key('decode/mapping/bson-array', setting?.entry);
      if (someValue(value, holdsInvalidText)) marks.undecided(setting?.entry, 'key');
      const inner = marks.blank();
      new DecodeMarker(decoding(stdClass([['a', value]])), inner).root();
      marks.traitsOfContent(inner, setting?.entry, 'key');
      return;
    }
    this.#common.depth(depth, site);
    const instance = stored ?? setting?.info;
    if (instance) marks.value('decode/hook/constructor', site);
    if (instance) markHooks('decode', marks, site);
    if (instance?.throws) marks.refuse('decode/hook/exception', instance.exception, site);
    if (instance?.declaration.construct) marks.value('decode/hook/closed-constructor', site);
    if (instance?.declaration.autoload) marks.value('decode/hook/autoload', site);
    if (instance?.parent?.declaration.is) marks.value('decode/mapping/built-in-parent', site);
    if (isArray) {
      if (mapping === 'default' && depth > 0) marks.value('decode/default/array', site);
      if (mapping === 'class') marks.key('decode/mapping/class-for-array', setting?.entry);
      this.#common.length(value.entries, site);
      if (!isPacked(value.entries)) this.#oddArrayKeys(value.entries, site);
    } else {
      if (mapping === 'default' && !stored)
        marks.value(depth === 0 ? 'decode/default/root' : 'decode/default/document', site);
      if (depth > 0 && isPacked(value.entries)) marks.value('decode/default/list-like', site);
      this.#common.keys(value.entries, site);
      this.#duplicates(value.entries);
    }
    value.entries.forEach((entry, index) => {
      if (isContainer(entry[1])) this.#embedded(entry[1], entry, isArray ? index : undefined, depth + 1, paths);
      else this.#leaf(entry[1], entry);
    });
  }

  #oddArrayKeys(entries: readonly Entry[], site: Site): void {
    this.marks.value('decode/array/wire-keys', site);
    // A reader that ignores these keys need not check them.
    for (const entry of entries) {
      if (entry[0] === PCLASS) markPclass([entry], 'array', false, this.marks);
      if (!entry[0].isWellFormed() || entry[0].includes('\0')) this.marks.undecided(site);
    }
  }

  #duplicates(entries: readonly Entry[]): void {
    if (entries.length < 2) return;
    const earlier = new Map<string, Value>();
    for (const entry of entries) {
      const lost = earlier.get(entry[0]);
      earlier.set(entry[0], entry[1]);
      if (!lost) continue;
      this.marks.key('decode/key/duplicate', entry);
      this.marks.repeating.push(entries);
      this.marks.tolerate(UNEXPECTED_VALUE);
      // Nothing says whether a value that is overwritten has its hooks run.
      if (isContainer(lost) && this.#mayThrow(lost)) this.marks.undecided(entry, 'key');
    }
  }

  #mayThrow(value: Value): boolean {
    return this.#allSettings().some(({ info }) => info?.throws) || someValue(value, holdsPclass);
  }

  #embedded(
    value: Container,
    entry: Entry,
    index: number | undefined,
    depth: number,
    outer: readonly PathMatch[],
  ): void {
    const { marks } = this;
    const byType = value.kind === 'array' ? this.#settings.array : this.#settings.document;
    if (this.#settings.paths.length === 0) return this.#compound(value, entry, depth, byType, outer);
    if (entry[0].includes('.')) marks.key('decode/field-path/dotted-key', entry);
    const alive = outer
      .map((progress) => this.#advance(progress, entry[0], index, depth))
      .filter((progress) => progress !== undefined);
    const matches = alive.filter(({ path }) => path.segments.length === depth);
    for (const { path, rules } of matches) {
      this.#matched.add(path);
      for (const rule of ['decode/field-path/match', ...rules] as const) marks.key(rule, path.entry);
      if (depth > 1) marks.key('decode/field-path/dotted', path.entry);
      if (byType) marks.key('decode/field-path/precedence', byType.entry);
      if (path !== matches[0]?.path) marks.key('decode/field-path/overlap', path.entry);
    }
    for (const path of this.#settings.paths) {
      const isNearMiss = path.segments.at(-1) === entry[0] && path.segments.length < depth;
      if (isNearMiss) marks.key('decode/field-path/no-match', path.entry);
    }
    let setting: Setting | undefined = matches[0]?.path ?? byType;
    if (matches[0]?.path.mapping === 'default') {
      const { path } = matches[0];
      // A null path has two readings. Where it hides another path, nothing says which of them applies.
      if (matches.length > 1 || byType?.mapping === 'bson' || byType?.info?.throws) marks.undecided(path.entry, 'key');
      if (byType && value.kind === 'object') markPclass(value.entries, 'default', false, marks);
      if (byType) marks.value(value.kind === 'array' ? 'decode/default/array' : 'decode/default/document', entry);
      setting = byType;
    }
    this.#compound(value, entry, depth, setting, alive);
  }

  #advance({ path, rules }: PathMatch, key: string, index: number | undefined, depth: number): PathMatch | undefined {
    const segment = path.segments[depth - 1];
    if (segment === '$') {
      const rule = index === undefined ? 'decode/field-path/wildcard-key' : 'decode/field-path/wildcard';
      return { path, rules: [...rules, rule] };
    }
    // The extension matches an element by the key in the bytes, though it numbers it by position.
    const isMisnumbered = index !== undefined && key !== String(index);
    if (isMisnumbered && (segment === key || segment === String(index))) this.marks.undecided(path.entry, 'key');
    if (segment !== key) return undefined;
    return { path, rules: index === undefined ? rules : [...rules, 'decode/field-path/index'] };
  }

  #leaf(value: Value, site: Entry): void {
    if (value.kind === 'damaged') return this.#damage(value, site);
    this.#common.leaf(value, site);
    if (value.kind === 'code' && value.scope) this.#scope(value.scope, site);
  }

  #scope(scope: ObjectValue, site: Entry): void {
    if (this.testCase.typeMap.entries.length > 0) this.marks.value('decode/type/scope-unmapped', site);
    const visit = (value: Value, entry: Site): void => {
      // PHP decodes a scope later, in getScope(), with settings of its own.
      const isOpen = value.kind === 'int64' || value.kind === 'code' || holdsInvalidText(value) || holdsPclass(value);
      if (isOpen) this.marks.undecided(site);
      if (!isContainer(value)) return this.#common.leaf(value, entry);
      if (entry) this.marks.value(value.kind === 'array' ? 'decode/default/array' : 'decode/default/document', entry);
      if (value.kind === 'object') this.#common.keys(value.entries);
      if (value.kind === 'object') this.#duplicates(value.entries);
      else if (!isPacked(value.entries)) this.#oddArrayKeys(value.entries, site);
      for (const child of value.entries) visit(child[1], child);
    };
    visit(scope, undefined);
  }

  #damage({ flaw, hex }: Damaged, site: Site): void {
    const { marks } = this;
    // Bytes that stay bytes may go unchecked.
    const lazy = this.#allSettings().find(({ mapping }) => mapping === 'bson');
    if ((lazy && flaw !== 'frame') || (this.testCase.as && !site)) marks.undecided(lazy?.entry, 'key');
    if (flaw === 'utf8' && hex.length > 64) marks.trait('decode/string/long', site);
    if (flaw === 'depth') marks.refuse('decode/nesting/limit', UNEXPECTED_VALUE, site);
    else if (flaw === 'utf8' && hex.includes('c080')) {
      marks.value('decode/string/overlong-null', site);
      marks.undecided(site);
    } else this.#common.forbidden(`decode/corrupt/${flaw}`, site);
  }
}

function holdsPclass(value: Value): boolean {
  return isContainer(value) && value.entries.some((entry) => entry[0] === PCLASS);
}

function holdsInvalidText(value: Value): boolean {
  if (isContainer(value)) return value.entries.some((entry) => !entry[0].isWellFormed() || entry[0].includes('\0'));
  return value.kind === 'damaged' || (value.kind === 'string' && !value.value.isWellFormed());
}
