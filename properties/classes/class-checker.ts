import { valuesIn } from '../../vectors/value.js';
import type { Application } from './application.js';
import type { Reading } from './documents/reader.js';
import type { KnownFromRoundTrips } from './earlier/todays-class.js';
import { hintForRoot } from './laws/hints.js';
import type { Finding } from './laws/laws.js';
import { notesOf } from './notes.js';
import { Arbitraries } from './objects/arbitraries.js';
import { recipesIn } from './objects/recipe.js';
import { Specimens } from './objects/specimens.js';
import { examplesAdvice, Unusable, Unwritable } from './unusable.js';
import { problemOf, worthShowing } from './problem.js';
import type { ClassResult } from './report.js';
import { shrunk, tallyOf, vanishes, writeAhead, type SearchOptions } from './search.js';
import { isA } from './source/declarations.js';
import type { PhpClass } from './source/php-class.js';
import { isCheckable, outcomeOfUnwritten, Subject, type Kept } from './subject.js';
import type { Counterexample, ClassTally } from './tally.js';
import { preventsPass, statusOf } from './verdict.js';

export interface CheckerOptions extends SearchOptions {
  readonly typeMap?: unknown;
}

export interface CheckedClass {
  readonly result: ClassResult;
  /** The classes that it holds, and that have the problems which its objects showed too. */
  readonly blamed: readonly string[];
  /** How many of its problems, other than warnings, would be gone under another type map. */
  readonly countMendedBy?: (typeMap: Reading['typeMap']) => Promise<number>;
  /** Absent if it has no objects. */
  readonly tried?: KnownFromRoundTrips;
}

/** A class whose first objects are written. */
interface StartedClass {
  readonly subject: Subject;
  readonly reading: Reading;
  readonly ahead: readonly Kept[];
}

/** Searches each class, and gives each problem to one class. */
export class ClassChecker {
  readonly #arbitraries: Arbitraries;
  readonly #started = new Map<string, StartedClass>();
  readonly #checked = new Map<string, CheckedClass>();
  /** The findings that each class answers for. Set while it is under way too, as classes may hold each other. */
  readonly #answersFor = new Map<string, readonly Counterexample[]>();
  /** The classes that lie inside the objects of each. */
  readonly #holds = new Map<string, ReadonlySet<string>>();

  constructor(
    private readonly application: Application,
    private readonly options: CheckerOptions,
  ) {
    this.#arbitraries = new Arbitraries(new Specimens(application));
  }

  /** No holder's objects show what is wrong with these, as they are built only from parts that can be written. */
  get unwritableClasses(): string[] {
    return this.#arbitraries.unwritableClasses;
  }

  /** To be called for every class of the run before any is checked, so that their waits overlap and holders are known. */
  async start(name: string): Promise<void> {
    const subject = await this.#subjectOf(name);
    if (!(subject instanceof Subject)) return void this.#checked.set(name, { result: subject, blamed: [] });
    const reading = await subject.readingWith(this.options.typeMap);
    const ahead = await writeAhead(subject, reading, this.options);
    const parts = ahead.flatMap(({ written }) => (written.kind === 'written' ? valuesIn(written.state).slice(1) : []));
    const named = subject.objectClass.heldClasses;
    // A parent that can stand by itself, or that the holder has too, says nothing of where its children are stored.
    const parents = named.filter(
      (each) => this.application.known(each)?.declared.isAbstract === false || isA(subject.objectClass.declared, each),
    );
    const seen = parts
      .flatMap((part) => (part.kind === 'object' ? part.className : []))
      .filter((each) => !this.application.known(each)?.declared.ancestors.some((other) => parents.includes(other)));
    this.#holds.set(reading.className, new Set([...named, ...seen]));
    this.#started.set(name, { subject, reading, ahead });
  }

  async check(name: string): Promise<CheckedClass> {
    this.#answersFor.set(name, this.#answersFor.get(name) ?? []);
    if (!this.#checked.has(name) && !this.#started.has(name)) await this.start(name);
    const checked = this.#checked.get(name) ?? (await this.#search(name, this.#started.get(name) as StartedClass));
    this.#started.delete(name);
    this.#checked.set(name, checked);
    return checked;
  }

  /** Not one that it holds in turn, since one of the two has to be a root. */
  holderOf(name: string): string | undefined {
    return [...this.#holds].find(([other, held]) => held.has(name) && !this.#holds.get(name)?.has(other))?.[0];
  }

  /** Or the result of a class that has no objects to search. */
  async #subjectOf(name: string): Promise<Subject | ClassResult> {
    const phpClass = await this.application.find(name);
    if (phpClass instanceof Unusable) return notChecked(name, phpClass.message);
    const { skip } = phpClass.declared.settings;
    if (skip !== null) return { ...notChecked(name, `The settings skip it: ${skip}`), isSkipped: true };
    const subject = await Subject.of(phpClass, this.application, this.#arbitraries);
    if (!(subject instanceof Unwritable))
      return subject instanceof Unusable ? notChecked(name, subject.message) : subject;
    const outcome = outcomeOfUnwritten(subject.example);
    const problems = outcome.findings.map((finding) => problemOf({ finding, outcome }, this.application));
    return {
      name,
      ...statusOf({ findings: outcome.findings, objects: { written: 0, read: 0 } }),
      objects: 0,
      problems,
      notes: [],
    };
  }

  async #search(name: string, started: StartedClass): Promise<CheckedClass> {
    const { subject } = started;
    const { tally, holder, onlyAsRoot } = await this.#tallyOf(started);
    const { reading, written, read, gaveUpAt } = tally;
    this.#answersFor.set(
      name,
      tally.found.filter(({ finding }) => finding.owner === name),
    );
    const own: Counterexample[] = [];
    const blamed = new Set<string>();
    for (const each of tally.found) {
      const held = await this.#heldClassWith(each);
      if (held === undefined) own.push(each);
      else if (preventsPass(each.finding)) blamed.add(held);
    }
    this.#answersFor.set(name, own);

    const shown = worthShowing(own);
    const problems = [];
    for (const first of shown) {
      const problem = problemOf(await shrunk(first, subject, reading, this.options), this.application);
      const isOfRoot = onlyAsRoot.includes(first) && problem.law !== 'writable';
      problems.push(isOfRoot ? { ...problem, hint: hintForRoot(problem, reading.className) } : problem);
    }
    const coverage = read > 0 ? tally.coverage.summary(subject.objects.gaps.all) : undefined;
    const shortfall = gaveUpAt
      ? `Only ${written} objects were accepted. The last refusal was: ${gaveUpAt.why}. ${examplesAdvice(reading.className)}`
      : coverage?.shortfall;
    const findings = shown.map(({ finding }) => finding);
    const result = {
      ...{
        name,
        ...statusOf({ findings, objects: { written, read }, shortfall }),
        objects: written,
        properties: coverage?.properties,
      },
      ...{ typeMap: subject.codec ? undefined : reading.typeMap, problems },
      notes: [...notesOf(subject, tally, [...blamed], holder), ...(coverage?.notes ?? [])],
    };
    const counterexamples = tally.found.flatMap(({ outcome }) =>
      outcome.written.kind === 'written' ? outcome.written.bytes : [],
    );
    const tried = { subject, reading, leftOut: tally.leftOut, counterexamples };
    return { result, tried, blamed: [...blamed], countMendedBy: mendCounter(shown, subject, reading) };
  }

  /** A class is tried as a root. If only that fails, and another class holds it, it is tried as a part of that one. */
  async #tallyOf({
    subject,
    reading,
    ahead,
  }: StartedClass): Promise<{ tally: ClassTally; holder?: string; onlyAsRoot: Counterexample[] }> {
    const tally = await tallyOf(subject, reading, ahead, this.options);
    const embedded = { ...reading, isEmbedded: true };
    const onlyAsRoot: Counterexample[] = [];
    for (const each of reading.isEmbedded ? [] : tally.found)
      if (preventsPass(each.finding) && (await vanishes(each, subject, reading, embedded))) onlyAsRoot.push(each);
    const isOpen = onlyAsRoot.length > 0 && subject.objectClass.declared.settings.embedded === null;
    const holder = isOpen ? this.holderOf(reading.className) : undefined;
    if (holder === undefined) return { tally, onlyAsRoot };
    const again = await writeAhead(subject, embedded, this.options);
    return { tally: await tallyOf(subject, embedded, again, this.options), holder, onlyAsRoot: [] };
  }

  /** A class inside this object that has the same finding by itself. */
  async #heldClassWith({ finding, outcome }: Counterexample): Promise<string | undefined> {
    const { recipe } = outcome.written;
    const held = new Set(recipesIn(recipe).map(({ className }) => className));
    held.delete(recipe.className);
    for (const name of held) {
      if (!isCheckable(this.application.known(name) as PhpClass)) continue;
      if (!this.#answersFor.has(name)) await this.check(name);
      if (this.#answersFor.get(name)?.some((each) => isSameBug(each.finding, finding))) return name;
    }
    return undefined;
  }
}

export function notChecked(name: string, reason: string): ClassResult {
  return {
    name,
    ...statusOf({ findings: [], shortfall: reason }),
    objects: 0,
    problems: [],
    notes: [],
  };
}

function isSameBug(one: Finding, other: Finding): boolean {
  return one.place === other.place && (preventsPass(one) || !preventsPass(other));
}

function mendCounter(
  shown: readonly Counterexample[],
  subject: Subject,
  reading: Reading,
): CheckedClass['countMendedBy'] {
  const faults = shown.filter(({ finding }) => preventsPass(finding));
  if (faults.length === 0 || subject.codec || subject.objectClass.declared.settings.typeMap) return undefined;
  return async (typeMap) => {
    let count = 0;
    for (const each of faults) count += Number(await vanishes(each, subject, reading, { ...reading, typeMap }));
    return count;
  };
}
