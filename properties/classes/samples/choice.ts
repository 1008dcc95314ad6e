import { asyncProperty, check } from 'fast-check';
import type { Written } from '../documents/writer.js';
import { StoredLaws, type Bson } from '../earlier/stored-laws.js';
import { TODAYS_OBJECTS, type Drawn, type TodaysClass, type Tried } from '../earlier/todays-class.js';
import type { TodaysClasses } from '../earlier/todays-classes.js';
import { Features } from './features.js';

const MAX_SHRINKS = 3000;

/** Chooses the documents of today's class that have what none of its samples has. */
export class Choice {
  /** What today's class writes, and has no sample. */
  readonly lacking = new Set<string>();
  /** The same, for what only documents have that the class itself can't read or save whole. */
  readonly unfit = new Set<string>();
  #candidates = new Map<Drawn, ReadonlySet<string>>();
  #isAnySound = true;

  private constructor(
    private readonly laws: StoredLaws,
    private readonly tried: Tried,
    private readonly features: Features,
  ) {}

  static async of(
    classes: TodaysClasses,
    today: TodaysClass,
    tried: Tried,
    samples: readonly Bson[],
    sampled: ReadonlySet<string>,
  ): Promise<Choice> {
    const features = new Features(today, today.documents, sampled);
    const choice = new Choice(new StoredLaws(classes, today, true), tried, features);
    await choice.#gather(today.documents, new Set(samples.flatMap(({ tree }) => [...features.of(tree)])));
    return choice;
  }

  /** Few and small: the document with the most that is lacking, shrunk as far as it keeps that, and so on. */
  async pick(): Promise<Bson[]> {
    const picked: Bson[] = [];
    while (this.lacking.size > 0) {
      const [best, gain] = [...this.#candidates]
        .map(([drawn, features]) => [drawn, [...features].filter((each) => this.lacking.has(each))] as const)
        .reduce((one, other) => (other[1].length > one[1].length ? other : one));
      const { bytes, stored } = await this.#shrunk(best, gain);
      for (const feature of this.features.of(stored)) this.lacking.delete(feature);
      picked.push({ bytes, tree: stored });
    }
    return picked;
  }

  /** A bug of today's class is a problem of its round trips, and needs no sample to show it twice. */
  async #gather(documents: readonly Drawn[], covered: ReadonlySet<string>): Promise<void> {
    const featuresOf = ({ stored }: Drawn): Set<string> =>
      new Set([...this.features.of(stored)].filter((feature) => !covered.has(feature)));
    const all = documents
      .toSorted((a, b) => a.bytes.length - b.bytes.length)
      .map((each) => [each, featuresOf(each)] as const);
    if (all.every(([, features]) => features.size === 0)) return;
    const sound = await this.#soundOf(documents);
    this.#isAnySound = sound.size > 0;
    this.#candidates = new Map(all.filter(([drawn]) => sound.has(drawn) || !this.#isAnySound));
    for (const features of this.#candidates.values()) for (const each of features) this.lacking.add(each);
    for (const [, features] of all) for (const each of features) if (!this.lacking.has(each)) this.unfit.add(each);
  }

  async #soundOf(documents: readonly Written[]): Promise<Set<Written>> {
    const sound = new Set<Written>();
    const all = documents.map(({ bytes, stored }) => ({ bytes, tree: stored }));
    for (const [at, read] of (await this.laws.read(all)).entries())
      if ((await this.laws.judge(all[at] as Bson, read)).length === 0) sound.add(documents[at] as Written);
    return sound;
  }

  async #shrunk(first: Drawn, needed: readonly string[]): Promise<Written> {
    if (first.draw === undefined) return first;
    const { subject, reading } = this.tried;
    let [smallest, tries]: [Written, number] = [first, 0];
    const lacksSomething = asyncProperty(subject.objects.arbitrary, async (recipe) => {
      const written = ++tries <= MAX_SHRINKS && (await subject.write(recipe, reading)).written;
      if (!written || written.kind !== 'written') return true;
      const features = this.features.of(written.stored);
      if (!needed.every((each) => features.has(each))) return true;
      if (this.#isAnySound && (await this.#soundOf([written])).size === 0) return true;
      smallest = written;
      return false;
    });
    await check(lacksSomething, { seed: TODAYS_OBJECTS.seed, path: String(first.draw), numRuns: 1 });
    return smallest;
  }
}
