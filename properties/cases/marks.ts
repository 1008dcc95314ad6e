import type { ClassTable } from '../../vectors/class-table.js';
import type { Entry } from '../../vectors/value.js';

/** The entry that a mark is about, or undefined for the root. */
export type Site = Entry | undefined;

export type Part = 'key' | 'value';

const CONTENT_RULE = /\/(array|key|scalar|int|float|string|type|nesting)\//;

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
  readonly touched = new Set<string>();
  /** The rules by which the case must be refused, each with its exception. */
  readonly refusals = new Map<string, string>();
  /** Exceptions that are right too, though not required. */
  readonly tolerated = new Set<string>();
  /** The Persistable classes that are written. */
  readonly persistables = new Set<string>();
  /** The manual leaves the result open and the extension's looks accidental, or no PHP value is like this. */
  isUndecided = false;
  /** The case needs a feature that the adapter lacks. */
  isUnsupported = false;
  /** Where the case leaves its territory: for its key, so the entry must go, or for its value. */
  readonly trespasses = new Map<Site, Part>();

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
    this.touched.add(rule);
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
    this.refusals.set(rule, exception);
    this[part](rule, site);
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
    if (part === 'key' || !this.trespasses.has(site)) this.trespasses.set(site, part);
  }
}
