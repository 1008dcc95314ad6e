import type { ObjectValue } from '../../../vectors/value.js';
import type { Skimmed, Unread } from '../documents/reader.js';
import { persistableAt } from '../laws/same-document.js';
import { Missing, Unusable } from '../unusable.js';
import type { ClassResult, StoredSource } from '../report.js';
import { isDocumentCodec } from '../source/declarations.js';
import { PhpClass } from '../source/php-class.js';
import { absencesIn, persistablesIn, StoredLaws, type LazyFinding, type Bson } from './stored-laws.js';
import { StoredTally, type DocumentName } from './stored-tally.js';
import { TodaysClass } from './todays-class.js';
import type { TodaysClasses } from './todays-classes.js';

const BATCH = { documents: 100, bytes: 500_000 };

/** PHP reads these while later ones are gathered and earlier ones judged. */
const BATCHES_UNDER_WAY = 3;

/** It has a `__pclass`, a `className`, or both. */
export interface StoredDocument extends Bson, DocumentName {
  /** The class or the codec that the application reads its collection with. */
  readonly className?: string;
}

/** How the documents with one `__pclass` and one `className` are read, and whose they are. */
interface Route {
  readonly tally: StoredTally;
  /** Absent if there is no class to read them with. */
  readonly laws?: StoredLaws;
  readonly isSkipped?: boolean;
}

/** The documents of a batch that take one route. */
interface Sent {
  readonly route: Route;
  readonly documents: readonly StoredDocument[];
  readonly reads: Promise<(Skimmed | Unread)[]> | undefined;
}

/** Holds stored documents to the laws as they stream by. */
export class StoredChecker {
  readonly #routes = new Map<string, Route>();
  readonly #tallies = new Map<string, StoredTally>();
  readonly #laws = new Map<TodaysClass, StoredLaws>();
  #gathered = new Map<Route, StoredDocument[]>();
  #room = { ...BATCH };
  readonly #underWay: Sent[][] = [];

  constructor(
    private readonly classes: TodaysClasses,
    private readonly source: StoredSource,
    private readonly showsValues: boolean,
  ) {}

  async add(document: StoredDocument): Promise<void> {
    const pclass = persistableAt(document.tree);
    const key = `${document.className ?? ''} ${pclass === undefined ? '' : `as ${pclass}`}`;
    const route = this.#routes.get(key) ?? (await this.#routeOf(pclass, document.className));
    this.#routes.set(key, route);
    if (route.isSkipped) return;
    if (!this.#gathered.get(route)?.push(document)) this.#gathered.set(route, [document]);
    this.#room.bytes -= document.bytes.length;
    if (--this.#room.documents === 0 || this.#room.bytes <= 0) await this.#send(BATCHES_UNDER_WAY);
  }

  /** For what belongs to no class, such as a corrupt document of a collection. */
  tallyOf(name: string): StoredTally {
    const tally = this.#tallies.get(name) ?? new StoredTally(name, this.source, this.showsValues);
    this.#tallies.set(name, tally);
    return tally;
  }

  /** Judges what is left. */
  async finish(): Promise<ClassResult[]> {
    await this.#send(0);
    return [...this.#tallies.values()].map(({ result }) => result);
  }

  /** Sends what is gathered, and judges the oldest batches until only so many are under way. */
  async #send(mayRemain: number): Promise<void> {
    const batch = [...this.#gathered].map(([route, documents]) => ({
      route,
      documents,
      reads: route.laws?.read(documents),
    }));
    // They are awaited later, and a rejection must not go unhandled until then.
    for (const { reads } of batch) reads?.catch(() => undefined);
    this.#underWay.push(batch);
    [this.#gathered, this.#room] = [new Map<Route, StoredDocument[]>(), { ...BATCH }];
    while (this.#underWay.length > mayRemain) for (const sent of this.#underWay.shift() ?? []) await this.#judge(sent);
  }

  async #judge({ route: { tally, laws }, documents, reads }: Sent): Promise<void> {
    const all = await reads;
    for (const [index, document] of documents.entries()) {
      const [{ tree }, read] = [document, all?.[index]];
      if (!laws) tally.add(document, [...(await absencesIn(tree, this.classes, true)).values()], tree);
      else if (read) tally.add(document, await this.#newsIn(await laws.judge(document, read), tree, laws), tree);
      else tally.shortfalls.add('Its documents kept ending or hanging PHP, so the rest of them were not read.');
    }
  }

  /** Samples have the bugs of today's classes too, which their round trips report. In a dump, how many have one is news. */
  async #newsIn(findings: LazyFinding[], stored: ObjectValue, { today }: StoredLaws): Promise<LazyFinding[]> {
    if (this.source === 'dump') return findings;
    const reported = new Set<LazyFinding>();
    for (const name of [today.name, ...persistablesIn(stored).keys()].filter((each) => this.classes.ofRun.has(each))) {
      const part = await this.classes.named(name);
      for (const finding of findings)
        if (part instanceof TodaysClass && (await this.#lawsOf(part).isOfCounterexample(finding)))
          reported.add(finding);
    }
    return findings.filter((finding) => !reported.has(finding));
  }

  /** As in the extension, a `__pclass` wins over the class of a type map. A codec gets every document. */
  async #routeOf(pclass: string | undefined, given: string | undefined): Promise<Route> {
    const { classes } = this;
    const own = pclass === undefined ? undefined : await classes.persistable(pclass);
    const ofCollection = given === undefined ? undefined : await classes.application.find(given);
    const isCodec = ofCollection instanceof PhpClass && isDocumentCodec(ofCollection.declared);
    const name = (isCodec || typeof own !== 'object' ? (given ?? pclass) : pclass) as string;
    // That breaks a law, and there is no more to know.
    if (typeof own === 'string' && name === pclass) return { tally: this.tallyOf(name) };
    const today = await classes.named(name);
    if (today === 'skipped') return { tally: new StoredTally(name, this.source, false), isSkipped: true };
    if (today instanceof Unusable) {
      const advice =
        today instanceof Missing ? ' If it has a new name, write that as "class" in its file of samples.' : '';
      this.tallyOf(name).shortfalls.add(`Its stored documents were not read: ${today.message}${advice}`);
      return { tally: this.tallyOf(name) };
    }
    return { tally: this.tallyOf(today.name), laws: this.#lawsOf(today) };
  }

  #lawsOf(today: TodaysClass): StoredLaws {
    const laws = this.#laws.get(today) ?? new StoredLaws(this.classes, today, this.showsValues);
    this.#laws.set(today, laws);
    return laws;
  }
}
