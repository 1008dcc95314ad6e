import type { ObjectValue, Value } from '../../../vectors/value.js';
import { treeText } from '../../show/bson-text.js';
import { abridged, abridgedPair } from '../../show/printable.js';
import { brokenLawOf, digestOf, hintOf, MAX_HINT, MAX_TEXT } from '../problem.js';
import type { ClassProblem, ClassResult, StoredOrigin, StoredSource } from '../report.js';
import { statusOf } from '../verdict.js';
import type { StoredFinding } from './findings/stored-finding.js';
import type { LazyFinding } from './stored-laws.js';

const MAX_EXAMPLES = 3;
const MAX_PROBLEMS = 200;

/** Which stored document it is. */
export interface DocumentName {
  /** Its collection or its file. */
  readonly origin: string;
  /** Its place in there, from 1. */
  readonly number: number;
  /** What a report calls it. */
  readonly label: () => string;
}

interface Found {
  readonly finding: StoredFinding;
  readonly shown: Pick<ClassProblem, 'stored' | 'before' | 'after'>;
  readonly isCleared?: () => boolean;
  readonly origins: Map<string, DocumentCount & { examples: string[] }>;
}

/** A document counts once, however many of its parts are counted. */
interface DocumentCount {
  count: number;
  last: number;
}

/** What the stored documents of one class showed, in memory that does not grow with their number. */
export class StoredTally {
  /** Why some of them were not checked. */
  readonly shortfalls = new Set<string>();
  readonly #totals = new Map<string, DocumentCount>();
  readonly #found = new Map<string, Found>();

  constructor(
    readonly name: string,
    private readonly source: StoredSource,
    private readonly showsValues: boolean,
  ) {}

  add({ origin, number, label }: DocumentName, findings: readonly LazyFinding[], stored?: ObjectValue): void {
    counted(this.#totals, origin, number, () => ({ count: 0, last: 0 }));
    for (const finding of findings) {
      const origins = this.#foundFor(finding, stored)?.origins;
      const tally = origins && counted(origins, origin, number, () => ({ count: 0, last: 0, examples: [] }));
      if (tally && tally.examples.length < Math.min(MAX_EXAMPLES, tally.count)) tally.examples.push(label());
    }
  }

  /** For a tally that was given only some of the documents. */
  setTotal(origin: string, count: number): void {
    this.#totals.set(origin, { count, last: 0 });
  }

  get result(): ClassResult {
    const { name, source } = this;
    const found = [...this.#found.values()].filter(({ isCleared }) => !isCleared?.());
    const [findings, shortfall] = [found.map(({ finding }) => finding), [...this.shortfalls].join(' ') || undefined];
    return {
      ...{ name, source, ...statusOf({ findings, shortfall }), objects: 0 },
      documents: { [source]: [...this.#totals.values()].reduce((sum, { count }) => sum + count, 0) },
      ...{ problems: found.map((each) => this.#problemOf(each)), notes: [] },
    };
  }

  #foundFor({ key, describe, isCleared }: LazyFinding, stored: ObjectValue | undefined): Found | undefined {
    if (this.#found.has(key)) return this.#found.get(key);
    if (this.#found.size >= MAX_PROBLEMS)
      return void this.shortfalls.add(`Only the first ${MAX_PROBLEMS} problems of its documents were kept.`);
    const { change, ...finding } = describe();
    const textOf = (value: Value | undefined): string => (value ? treeText(value) : 'missing');
    const [before, after] = change ? abridgedPair(textOf(change.before), textOf(change.after), MAX_TEXT) : [];
    const shown = this.showsValues ? { stored: stored && abridged(treeText(stored), MAX_TEXT), before, after } : {};
    return this.#found.set(key, { finding, shown, isCleared, origins: new Map() }).get(key);
  }

  #problemOf({ finding, shown, origins }: Found): ClassProblem {
    const { owner, property, field, error, what, type, hook, place } = finding;
    const afterwards = this.source === 'samples' ? ' Once the database is migrated, delete these samples.' : '';
    const where = [...origins].map(([name, { count, examples }]): StoredOrigin => ({
      name,
      count,
      total: this.#totals.get(name)?.count ?? 0,
      examples,
    }));
    return {
      ...{ ...brokenLawOf(finding), class: abridged(owner, MAX_TEXT), property, field },
      documents: { source: this.source, what: abridged(what, MAX_HINT), type, origins: where },
      ...{ build: [], ...shown, error, hook },
      hint: hintOf(finding, afterwards),
      cause: digestOf([this.source, place, what]),
    };
  }
}

function counted<T extends DocumentCount>(counts: Map<string, T>, origin: string, number: number, zero: () => T): T {
  const tally = counts.get(origin) ?? zero();
  counts.set(origin, tally);
  if (tally.last !== number) [tally.count, tally.last] = [tally.count + 1, number];
  return tally;
}
