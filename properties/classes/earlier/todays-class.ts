import { valuesIn, type Value } from '../../../vectors/value.js';
import type { Application } from '../application.js';
import type { Reading } from '../documents/reader.js';
import type { Written } from '../documents/writer.js';
import { withOtherKinds, withoutOptional } from '../objects/undrawn.js';
import { writeMany } from '../search.js';
import type { DeclaredClass } from '../source/declarations.js';
import type { Subject } from '../subject.js';
import { Layout } from './layout.js';

/** They do not follow --seed and --runs, so that every run asks for the same samples. */
export const TODAYS_OBJECTS = { seed: 1, runs: 100 };

/** What the round trips of a class have left to know. */
export interface KnownFromRoundTrips {
  readonly subject: Subject;
  readonly reading: Reading;
  /** The fields that get a new value on each write. */
  readonly leftOut: readonly string[];
  /** A document for each way in which they broke a law, if only harmlessly or through a class that it holds. */
  readonly counterexamples: readonly Buffer[];
}

/** A document of today's class. Its tree would take fifty times the memory. */
export interface DrawnDocument {
  readonly bytes: Buffer;
  /** Which of the seed's objects it is, if it is one. */
  readonly draw?: number;
}

/** What a stored document is held against: how today's class reads, and what it writes. */
export class TodaysClass {
  readonly documents: readonly DrawnDocument[];
  /** The classes and enums in its objects. */
  readonly parts: readonly DeclaredClass[];
  readonly layout: Layout;
  /** By the class, the properties that each of its objects had. */
  readonly #initialised = new Map<string, readonly string[]>();

  /** `name` is that of the codec, if there is one. */
  private constructor(
    readonly application: Application,
    readonly name: string,
    readonly reading: Reading,
    readonly tried: KnownFromRoundTrips | undefined,
    written: readonly (Written & DrawnDocument)[],
  ) {
    this.documents = written.map(({ bytes, draw }) => ({ bytes, draw }));
    this.parts = partsIn(written, application);
    this.layout = new Layout(application, reading.className, written, this.source);
    for (const object of written.flatMap(({ state }) => valuesIn(state))) {
      if (object.kind !== 'object') continue;
      const [own, earlier] = [object.entries.map(([key]) => key), this.#initialised.get(object.className)];
      this.#initialised.set(object.className, earlier?.filter((key) => own.includes(key)) ?? own);
    }
  }

  static async of(
    application: Application,
    name: string,
    reading: Reading,
    tried?: KnownFromRoundTrips,
  ): Promise<TodaysClass> {
    return new TodaysClass(application, name, reading, tried, tried ? await writtenBy(tried) : []);
  }

  /** The files of its parts, and of their ancestors. */
  get source(): string {
    const paths = this.parts.flatMap((part) => [part, ...part.methods, ...part.properties].map(({ doc }) => doc.file));
    return [...new Set(paths)].flatMap((path) => this.application.files.linesOf(path)).join('\n');
  }

  /** Whether its code has this very text or int, as a `match` or an enum has the values that it takes. */
  spellsOut(value: Value): boolean {
    const { application, name } = this;
    // A codec is not among the parts.
    const own = application.known(name)?.declared;
    const code = this.source + (own ? application.files.codeOf(own) : '');
    if (value.kind === 'string') return [`'${value.value}'`, `"${value.value}"`].some((text) => code.includes(text));
    return (
      (value.kind === 'int' || value.kind === 'int64') && code.match(/-?\w+/g)?.includes(String(value.value)) === true
    );
  }

  /** Whether every object of this class, or of one that it holds, has the property. Undefined if none was built. */
  alwaysHas(className: string, property: string): boolean | undefined {
    return this.#initialised.get(className)?.includes(property);
  }
}

/** The seed's objects, and those that chance has missed. */
async function writtenBy({ subject, reading }: KnownFromRoundTrips): Promise<(Written & DrawnDocument)[]> {
  const { application, objects } = subject;
  const all = await writeMany(subject, reading, TODAYS_OBJECTS);
  const drawn = all.flatMap((written, draw): (Written & DrawnDocument)[] =>
    written.kind === 'written' ? [{ ...written, draw }] : [],
  );
  const recipes = drawn.map(({ recipe }) => recipe);
  for (const recipe of [
    ...(await withOtherKinds(recipes, objects.specimens)),
    ...withoutOptional(recipes, application),
  ]) {
    const { written } = await subject.write(recipe, reading);
    if (written.kind === 'written') drawn.push(written);
  }
  return drawn;
}

function partsIn(written: readonly Written[], application: Application): DeclaredClass[] {
  const names = new Set<string>();
  for (const value of written.flatMap(({ state }) => valuesIn(state)))
    if (value.kind === 'object' || value.kind === 'enum')
      names.add(value.kind === 'enum' ? value.enumName : value.className);
  return [...names].flatMap((name) => application.known(name)?.declared ?? []);
}
