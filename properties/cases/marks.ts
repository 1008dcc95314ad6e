import type { ClassTable } from '../../vectors/class-table.js';
import type { Entry } from '../../vectors/value.js';

/** The entry that a mark is about, or undefined for the root. */
export type Site = Entry | undefined;

export type Part = 'key' | 'value';

const CONTENT_RULE = /\/(array|key|scalar|int|float|string|type|nesting)\//;

// Most cases leave most collections empty, so each is made on its first use.
const NO_NAMES: ReadonlySet<string> = new Set();
const NO_ENTRIES: ReadonlyMap<never, never> = new Map<never, never>();

function withName(names: ReadonlySet<string>, name: string): ReadonlySet<string> {
  return (names === NO_NAMES ? new Set<string>() : (names as Set<string>)).add(name);
}

function withPair<K, V>(pairs: ReadonlyMap<K, V>, key: K, value: V): ReadonlyMap<K, V> {
  return (pairs === NO_ENTRIES ? new Map<K, V>() : (pairs as Map<K, V>)).set(key, value);
}

/** What may be put to an implementation. */
export interface Territory {
  readonly classes: ClassTable;
  /** Ids of rules to keep clear of, and features that the adapter lacks. */
  readonly avoided: ReadonlySet<string>;
}

/** What a case touches: the ground for coverage, for blame, and for steering round known failures. */
export class Marks {
  readonly rules = new Set<string>();
  /** Rules that a careless implementation may bring to bear on the case, such as on bytes that it should only copy. */
  touched = NO_NAMES;
  /** The rules by which the case must be refused, each with its exception. */
  refusals: ReadonlyMap<string, string> = NO_ENTRIES;
  /** Exceptions that are right too, though not required. */
  tolerated = NO_NAMES;
  /** The Persistable classes that are written. */
  persistables = NO_NAMES;
  /** The manual leaves the result open and the extension's looks accidental, or no PHP value is like this. */
  isUndecided = false;
  /** The case needs a feature that the adapter lacks. */
  isUnsupported = false;
  /** Where the case leaves its territory: for its key, so the entry must go, or for its value. */
  trespasses: ReadonlyMap<Site, Part> = NO_ENTRIES;

  constructor(readonly territory: Territory) {}

  /** A case that is refused says nothing about the rest of what it holds. */
  get exercised(): Iterable<string> {
    return this.refusals.size > 0 ? this.refusals.keys() : this.rules;
  }

  /** For looking into a part without marking the whole. */
  blank(): Marks {
    return new Marks(this.territory);
  }

  value(rule: string, site: Site): void {
    this.rules.add(rule);
    if (this.territory.avoided.has(rule)) this.#trespass(site, 'value');
  }

  key(rule: string, site: Site): void {
    this.rules.add(rule);
    if (this.territory.avoided.has(rule)) this.#trespass(site, 'key');
  }

  touch(rule: string, site: Site, part: Part = 'value'): void {
    this.touched = withName(this.touched, rule);
    if (this.territory.avoided.has(rule)) this.#trespass(site, part);
  }

  /** Touches the rules about keys and values that `inner` exercises. */
  touchContent(inner: Marks, site: Site, part: Part = 'value'): void {
    for (const rule of inner.rules) if (CONTENT_RULE.test(rule)) this.touch(rule, site, part);
  }

  involves(rule: string): boolean {
    return this.rules.has(rule) || this.touched.has(rule);
  }

  refuse(rule: string, exception: string, site: Site, part: Part = 'value'): void {
    this.refusals = withPair(this.refusals, rule, exception);
    this[part](rule, site);
  }

  tolerate(exception: string): void {
    this.tolerated = withName(this.tolerated, exception);
  }

  persist(className: string): void {
    this.persistables = withName(this.persistables, className);
  }

  need(feature: string, site: Site, part: Part = 'value'): void {
    if (this.territory.avoided.has(feature)) this.unsupported(site, part);
  }

  unsupported(site: Site, part: Part = 'value'): void {
    this.isUnsupported = true;
    this.#trespass(site, part);
  }

  undecided(site: Site, part: Part = 'value'): void {
    this.isUndecided = true;
    this.#trespass(site, part);
  }

  #trespass(site: Site, part: Part): void {
    if (part === 'key' || !this.trespasses.has(site)) this.trespasses = withPair(this.trespasses, site, part);
  }
}
