import type { ClassTable } from '../../../vectors/class-table.js';
import type { Via } from '../../../vectors/calls.js';
import type { RuleId } from '../../../vectors/rule-id.js';
import { hasTag } from '../../../vectors/rules.js';
import type { Entry } from '../../../vectors/value.js';

/** The entry that a mark is about, or undefined for the root. */
export type Site = Entry | undefined;

/** What a case may hold beside the subject of a rule, in a few words. An id has no space, so the compiler tells them apart. */
export type Trait = `${string} ${string}`;

/** Any text that comes from a file, but in the source only a rule's id or a trait. */
type MarkName<T extends string> = string extends T ? T : T & (RuleId | Trait);

export type Part = 'key' | 'value';

// Most cases leave most collections empty, so each is made on its first use.
const NO_NAMES: ReadonlySet<never> = new Set();
const NO_ENTRIES: ReadonlyMap<never, never> = new Map<never, never>();

function withName<T>(names: ReadonlySet<T>, name: T): ReadonlySet<T> {
  return (names === NO_NAMES ? new Set<T>() : (names as Set<T>)).add(name);
}

function withPair<K, V>(pairs: ReadonlyMap<K, V>, key: K, value: V): ReadonlyMap<K, V> {
  return (pairs === NO_ENTRIES ? new Map<K, V>() : (pairs as Map<K, V>)).set(key, value);
}

/** What may be put to an implementation. */
export interface Limits {
  readonly classes: ClassTable;
  /** Features that the adapter lacks, and rules and traits to keep clear of. */
  readonly avoided: ReadonlySet<string>;
  /** The call that the case goes by. */
  readonly via?: Via;
}

/** The parts of a case: the rules that it exercises, and its other traits. Coverage and blame both rest on them. */
export class Marks {
  readonly rules = new Set<RuleId>();
  /** What it holds without exercising a rule: a negative number, or a rule's subject in bytes that are only copied. */
  traits: ReadonlySet<RuleId | Trait> = NO_NAMES;
  /** The fields of each document that repeats a key. */
  readonly repeating: (readonly Entry[])[] = [];
  /** The rules by which the case must be refused, each with its exception. */
  refusals: ReadonlyMap<RuleId, string> = NO_ENTRIES;
  /** Exceptions that are right too, though not required. */
  tolerated: ReadonlySet<string> = NO_NAMES;
  /** The Persistable classes that are written. */
  persistables: ReadonlySet<string> = NO_NAMES;
  /** The manual leaves the result open and the extension's looks accidental, or no PHP value is like this. */
  isUndecided = false;
  /** The features that it takes, beside those of its rules. */
  readonly features = new Set<string>();
  /** The case needs a feature that the adapter lacks. */
  isUnsupported = false;
  /** Where the case holds what is to be avoided: in an entry's key, or in its value. */
  offLimits: ReadonlyMap<Site, Part> = NO_ENTRIES;

  constructor(readonly limits: Limits) {}

  /** A case that is refused says nothing about the rest of what it holds. */
  get exercised(): Iterable<string> {
    return this.refusals.size > 0 ? this.refusals.keys() : this.rules;
  }

  /** For looking into a part without marking the whole. */
  blank(): Marks {
    return new Marks({ classes: this.limits.classes, avoided: this.limits.avoided });
  }

  value(rule: RuleId, site: Site): void {
    this.rules.add(rule);
    if (this.limits.avoided.has(rule)) this.#putOffLimits(site, 'value');
  }

  key(rule: RuleId, site: Site): void {
    this.rules.add(rule);
    if (this.limits.avoided.has(rule)) this.#putOffLimits(site, 'key');
  }

  trait(name: RuleId | Trait, site: Site, part: Part = 'value'): void {
    this.traits = withName(this.traits, name);
    if (this.limits.avoided.has(name)) this.#putOffLimits(site, part);
  }

  /** Takes as traits what `inner` has to do with keys and values. */
  traitsOfContent(inner: Marks, site: Site, part: Part = 'value'): void {
    for (const rule of inner.rules) if (hasTag(rule, 'content')) this.trait(rule, site, part);
    for (const name of inner.traits) this.trait(name, site, part);
  }

  /** For a rule about the call as a whole, which no part of the case stands for. */
  whole(rule: RuleId): void {
    if (!this.limits.avoided.has(rule)) this.rules.add(rule);
  }

  get parts(): string[] {
    return [...new Set([...this.rules, ...this.traits])];
  }

  has<T extends string>(name: MarkName<T>): boolean {
    return this.exercises(name) || (this.traits as ReadonlySet<string>).has(name);
  }

  exercises<T extends string>(rule: MarkName<T> | undefined): boolean {
    return (this.rules as ReadonlySet<string | undefined>).has(rule);
  }

  refuses(rule: string): boolean {
    return (this.refusals as ReadonlyMap<string, string>).has(rule);
  }

  refuse(rule: RuleId, exception: string, site: Site, part: Part = 'value'): void {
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
    this.features.add(feature);
    if (this.limits.avoided.has(feature)) this.unsupported(site, part);
  }

  needAllOf(inner: Marks, site: Site): void {
    for (const feature of inner.features) this.need(feature, site);
  }

  unsupported(site: Site, part: Part = 'value'): void {
    this.isUnsupported = true;
    this.#putOffLimits(site, part);
  }

  undecided(site: Site, part: Part = 'value'): void {
    this.isUndecided = true;
    this.#putOffLimits(site, part);
  }

  #putOffLimits(site: Site, part: Part): void {
    if (part === 'key' || !this.offLimits.has(site)) this.offLimits = withPair(this.offLimits, site, part);
  }
}
