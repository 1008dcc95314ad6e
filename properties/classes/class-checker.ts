import type { Application } from './application.js';
import { examplesAdvice, HookBreakdown, Obstacle } from './obstacle.js';
import type { Finding } from './laws/laws.js';
import { Arbitraries } from './objects/arbitraries.js';
import { partsOf } from './objects/recipe.js';
import { Samples } from './objects/samples.js';
import { problemOf, shownPlaceOf } from './problem.js';
import { notesOnReadings, whyLibraryIsMissed } from './readings.js';
import type { ClassResult } from './report.js';
import { bestOf, isSound, shrunk, talliesOf, type Counterexample, type SearchOptions, type Tally } from './search.js';
import type { PhpClass } from './source/php-class.js';
import type { Reading } from './store.js';
import { isCheckable, outcomeOfRefusal, Subject } from './subject.js';

/** A class passes only if at least this share of its objects came as far as being compared. */
const MIN_SHARE_READ = 0.1;

const LEVELS = ['fail', 'doubt', 'warn'];

export interface Checked {
  readonly result: ClassResult;
  /** The classes that it holds, and that have the problems which its objects showed too. */
  readonly blamed: readonly string[];
}

/** Gives each class its verdict, and each problem to one class. */
export class ClassChecker {
  readonly #arbitraries: Arbitraries;
  readonly #checked = new Map<string, Checked>();
  /** The findings that each class answers for. Set while it is under way too, as classes may hold each other. */
  readonly #answersFor = new Map<string, readonly Counterexample[]>();

  constructor(
    private readonly application: Application,
    private readonly readings: readonly Reading[],
    private readonly options: SearchOptions,
  ) {
    this.#arbitraries = new Arbitraries(new Samples(application));
  }

  async check(name: string): Promise<Checked> {
    const checked = this.#checked.get(name) ?? (await this.#check(name));
    this.#checked.set(name, checked);
    return checked;
  }

  async #check(name: string): Promise<Checked> {
    const alone = (result: ClassResult): Checked => ({ result, blamed: [] });
    this.#answersFor.set(name, []);
    const phpClass = await this.application.find(name);
    if (phpClass instanceof Obstacle) return alone(notChecked(name, phpClass.message));
    const { skip } = phpClass.declared.settings;
    if (skip !== null) return alone({ ...notChecked(name, `The settings skip it: ${skip}`), isSkipped: true });
    const subject = await Subject.of(phpClass, this.application, this.#arbitraries);
    if (subject instanceof HookBreakdown) {
      const outcome = outcomeOfRefusal(subject.recipe, subject.refused);
      const problems = outcome.findings.map((finding) => problemOf({ finding, outcome }, this.application));
      return alone({ name, status: 'fail', objects: 0, problems, notes: [] });
    }
    return subject instanceof Obstacle ? alone(notChecked(name, subject.message)) : this.#search(phpClass, subject);
  }

  async #search(phpClass: PhpClass, subject: Subject): Promise<Checked> {
    const { name } = phpClass;
    const readings = await subject.readingsAmong(this.readings);
    const tallies = await talliesOf(subject, readings, this.options);
    const all = tallies.flatMap(({ found }) => found);
    this.#answersFor.set(
      name,
      all.filter(({ finding }) => finding.owner === name),
    );
    const holders = new Map<Counterexample, string | undefined>();
    for (const each of all) holders.set(each, await this.#heldClassWith(each));
    const own: Tally[] = tallies.map((tally) => ({
      ...tally,
      found: tally.found.filter((each) => !holders.get(each)),
    }));
    const best = bestOf(own);

    const whyUnfair = readings.length > 1 && !isSound(best) && (await whyLibraryIsMissed(phpClass, this.application));
    this.#answersFor.set(name, whyUnfair ? all : best.found);
    if (whyUnfair) return { result: notChecked(name, whyUnfair), blamed: [] };

    const foreign = (tallies[own.indexOf(best)] as Tally).found.filter(({ finding }) => finding.level !== 'warn');
    const blamed = [...new Set(foreign.flatMap((each) => holders.get(each) ?? []))];
    const problems = [];
    for (const first of worthShowing(best.found))
      problems.push(problemOf(await shrunk(first, subject, best.reading, this.options), this.application));
    const reason = whyNotChecked(best, subject);
    const status = problems.some(({ level }) => level === 'fail') ? 'fail' : reason ? 'not checked' : 'pass';
    const notes = [
      ...blamed.map((other) => `It holds ${other}, and what goes wrong in there is reported there.`),
      ...notesOnReadings(best, own),
      ...subject.objects.gaps.notes,
      ...Object.entries(subject.objectClass.declared.settings.ignore).map(([key, why]) => `$${key} is ignored: ${why}`),
    ];
    const typeMap = subject.codec ? undefined : best.reading.typeMap;
    const result = { name, status, objects: best.written, typeMap, problems, notes } as const;
    return { result: status === 'not checked' ? { ...result, reason } : result, blamed };
  }

  /** A class inside this object that has the same finding by itself. */
  async #heldClassWith({ finding, outcome: { recipe } }: Counterexample): Promise<string | undefined> {
    const held = new Set(partsOf(recipe).flatMap((part) => (part.kind === 'object' ? part.className : [])));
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
  return { name, status: 'not checked', reason, objects: 0, problems: [], notes: [] };
}

function isSameBug(one: Finding, other: Finding): boolean {
  return one.place === other.place && (one.level !== 'warn' || other.level === 'warn');
}

/** The failures first. A failure of a property says all that another change, a doubt or a warning would. */
function worthShowing(found: readonly Counterexample[]): Counterexample[] {
  const shown: Counterexample[] = [];
  for (const each of found.toSorted((a, b) => LEVELS.indexOf(a.finding.level) - LEVELS.indexOf(b.finding.level))) {
    const { level, law } = each.finding;
    const { owner, property } = shownPlaceOf(each);
    const covers = (other: Counterexample): boolean =>
      shownPlaceOf(other).owner === owner &&
      shownPlaceOf(other).property === property &&
      (other.finding.level !== level || (law === 'same-state' && other.finding.law === law));
    if (!shown.some(covers)) shown.push(each);
  }
  return shown;
}

function whyNotChecked(
  { written, read, refusal, breakdown, found }: Tally,
  { objectClass, objects }: Subject,
): string | undefined {
  if (refusal)
    return `Only ${written} objects were accepted. The last refusal was: ${refusal.why}. ${examplesAdvice(objectClass.name)}`;
  if (found.some(({ finding }) => finding.level === 'doubt'))
    return 'An object did not come back, but the class may not be to blame. Its problem, marked DOUBT, says how to settle that.';
  if (breakdown || read < MIN_SHARE_READ * written)
    return 'Hardly any of its objects could be read, because of a class that it holds. Mend that one first.';
  return objects.gaps.unwritable;
}
