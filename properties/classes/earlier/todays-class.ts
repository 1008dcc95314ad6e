import { valuesIn } from '../../../vectors/value.js';
import type { Application } from '../application.js';
import type { Reading } from '../documents/reader.js';
import type { Written } from '../documents/writer.js';
import { withOtherCases } from '../objects/enum-cases.js';
import { writeMany } from '../search.js';
import type { Subject } from '../subject.js';
import { Layout } from './layout.js';

/** They do not follow --seed and --runs, so that every run asks for the same samples. */
export const TODAYS_OBJECTS = { seed: 1, runs: 200 };

/** What the round trips of a class have left to know. */
export interface Tried {
  readonly subject: Subject;
  readonly reading: Reading;
  /** The fields that get a new value on each write. */
  readonly leftOut: readonly string[];
  /** One for each way in which they broke a law, if only harmlessly or through a class that it holds. */
  readonly counterexamples: readonly Written[];
}

export interface Drawn extends Written {
  /** Which of the seed's objects it is, if it is one. */
  readonly draw?: number;
}

/** What a stored document is held against: how today's class reads, and what it writes. */
export class TodaysClass {
  readonly layout: Layout;
  /** By the class, the properties that each of its objects had. */
  readonly #initialised = new Map<string, readonly string[]>();

  /** `name` is that of the codec, if there is one. */
  constructor(
    readonly application: Application,
    readonly name: string,
    readonly reading: Reading,
    readonly tried: Tried | undefined,
    readonly documents: readonly Drawn[],
  ) {
    this.layout = new Layout(application, reading.className, documents);
    for (const object of documents.flatMap(({ state }) => valuesIn(state))) {
      if (object.kind !== 'object') continue;
      const [own, earlier] = [object.entries.map(([key]) => key), this.#initialised.get(object.className)];
      this.#initialised.set(object.className, earlier?.filter((key) => own.includes(key)) ?? own);
    }
  }

  /** Whether every object of this class, or of one that it holds, has the property. Undefined if none was built. */
  alwaysHas(className: string, property: string): boolean | undefined {
    return this.#initialised.get(className)?.includes(property);
  }
}

/** Documents of today's class, with each case of the enums that it is given. */
export async function todaysDocuments({ subject, reading }: Tried): Promise<Drawn[]> {
  const all = await writeMany(subject, reading, TODAYS_OBJECTS);
  const drawn: Drawn[] = all.flatMap((written, draw) => (written.kind === 'written' ? { ...written, draw } : []));
  const recipes = drawn.map(({ recipe }) => recipe);
  for (const recipe of withOtherCases(recipes, subject.application)) {
    const { written } = await subject.write(recipe, reading);
    if (written.kind === 'written') drawn.push(written);
  }
  return drawn;
}
