import { setTimeout } from 'node:timers/promises';
import type { Value } from '../../vectors/value.js';
import type { Application } from './application.js';
import { readDocument, writeAgain, type Read, type Reading } from './documents/reader.js';
import { writeObject, type UnwritableObject, type Unwritten, type Written } from './documents/writer.js';
import { VaryingFields } from './laws/fresh-values.js';
import { judgeRoundTrip, type LawResults } from './laws/judge.js';
import { mayHoldClock } from './laws/times.js';
import { writingFindings } from './laws/writable.js';
import type { Arbitraries, Objects } from './objects/arbitraries.js';
import { conversionOf, type Conversion } from './objects/codecs.js';
import { datesInMixed, revised, type PhpCode, type Recipe } from './objects/recipe.js';
import { LIKELIEST_STRING } from './objects/strings.js';
import { Unusable } from './unusable.js';
import { isBreakdown, type PhpError } from './php-process.js';
import { hasHooks, isDocumentCodec } from './source/declarations.js';
import type { PhpClass } from './source/php-class.js';
import { hasLibrary, typeMapOf } from './type-maps.js';
import { kindOf, preventsPass } from './verdict.js';

/** Long enough for a clock that counts seconds to have moved. */
const A_SECOND_MS = 1010;

/** What became of one object. */
export interface RoundTrip extends LawResults {
  readonly written: Written | Unwritten;
  /** The state of the object that came back, if one did. */
  readonly loaded?: Value;
  /** The process hung or ended. */
  readonly breakdown?: PhpError;
}

/** An object that was written, and that PHP keeps under this label. */
export interface Kept {
  readonly written: Written | Unwritten;
  readonly label: string;
  /** What came of reading its document, once that is done. */
  readonly read?: Read;
}

export function isCheckable({ declared }: PhpClass): boolean {
  return !declared.isAbstract && !declared.cases && (hasHooks(declared) || isDocumentCodec(declared));
}

export async function aSecondAfter(written: Written | Unwritten): Promise<void> {
  const rest = written.kind === 'written' ? written.time + A_SECOND_MS - performance.now() : 0;
  if (rest > 0) await setTimeout(rest);
}

/** A class with hooks, or a codec, whose objects can be generated and sent on a round trip. */
export class Subject {
  static #count = 0;
  readonly id = Subject.#count++;
  readonly #varying = new VaryingFields();
  /** The kinds of change that writing the same object again did not explain. */
  readonly #confirmed = new Set<string>();

  private constructor(
    readonly application: Application,
    readonly objectClass: PhpClass,
    readonly codec: PhpCode | undefined,
    readonly objects: Objects,
  ) {}

  static async of(phpClass: PhpClass, application: Application, arbitraries: Arbitraries): Promise<Subject | Unusable> {
    const conversion = await conversionOf(phpClass, application);
    if (conversion instanceof Unusable) return conversion;
    const { objectClass, codec } = conversion;
    const objects = await arbitraries.objectsOf(objectClass, codec);
    return objects instanceof Unusable ? objects : new Subject(application, objectClass, codec, objects);
  }

  /** How its documents are read in a run that was given this type map, or none. */
  readingWith(givenToRun: unknown): Promise<Reading> {
    return readingOf(this, this.application, givenToRun);
  }

  /** PHP keeps one object for each label. */
  async write(recipe: Recipe, reading: Reading, label = `${this.id} latest`): Promise<Kept> {
    return { written: await writeObject(this.application, recipe, reading, label), label };
  }

  async load(kept: Kept, reading: Reading): Promise<Kept> {
    const { written, label } = kept;
    if (written.kind === 'unwritten' || kept.read) return kept;
    return { ...kept, read: await readDocument(this.application, written.bytes, reading, `${label} read`) };
  }

  /** A date in a `mixed` value excuses only what does not happen without it. */
  async outcomeOf(kept: Kept, reading: Reading, { waits = true } = {}): Promise<RoundTrip> {
    const outcome = await this.#confirmedOutcomeOf(kept, reading, { waits });
    const { recipe } = kept.written;
    const dates = outcome.findings.length > 0 ? datesInMixed(recipe) : [];
    if (dates.length === 0) return outcome;
    const dateless = revised(recipe, new Set(), new Map(dates.map((date) => [date, LIKELIEST_STRING])));
    const other = await this.#confirmedOutcomeOf(await this.write(dateless, reading), reading, { waits });
    return other.findings.some(preventsPass) ? other : outcome;
  }

  /**
   * A change counts only once the same objects were written again, which shows the fields that vary by themselves.
   * If a clock may be behind it, that is a second later, unless the caller only wants to explain a known finding.
   */
  async #confirmedOutcomeOf(kept: Kept, reading: Reading, { waits = true, mayRetry = true } = {}): Promise<RoundTrip> {
    const { written, label } = kept;
    if (written.kind === 'unwritten') return outcomeOfUnwritten({ unwritten: written });
    const { application } = this;
    const read = (await this.load(kept, reading)).read as Read;
    const varying = { ofClass: this.#varying, ofObject: new VaryingFields() };
    const judge = (): RoundTrip => ({
      ...judgeRoundTrip({ application, reading, stored: written.stored, written }, read, varying),
      written,
      loaded: read.kind === 'loaded' ? read.state : undefined,
      breakdown: read.kind === 'unread' && isBreakdown(read.phpError) ? read.phpError : undefined,
    });
    const outcome = judge();
    const suspects = outcome.findings.flatMap((each) =>
      each.change && !this.#confirmed.has(kindOf(each)) ? each.change : [],
    );
    if (suspects.length === 0) return outcome;

    if (waits && suspects.some(({ after }) => after && mayHoldClock(after))) await aSecondAfter(written);
    const later = await writeAgain(application, label);
    if (!later && mayRetry) {
      const anew = await this.write(written.recipe, reading);
      await aSecondAfter(anew.written);
      return this.#confirmedOutcomeOf(anew, reading, { mayRetry: false });
    }
    for (const fields of Object.values(varying)) fields.learn(written.sent, later ?? []);
    let confirmed = judge();
    // The rare side of a coin may have come up in either write.
    if (
      confirmed.findings.some(({ law }) => law === 'same-document') &&
      read.kind === 'loaded' &&
      'document' in read.rewritten
    ) {
      varying.ofClass.learn(read.rewritten.document, (await writeAgain(application, `${label} read`)) ?? []);
      confirmed = judge();
    }
    for (const finding of confirmed.findings) this.#confirmed.add(kindOf(finding));
    return confirmed;
  }

  async quickOutcomeOf(recipe: Recipe, reading: Reading): Promise<RoundTrip> {
    return this.outcomeOf(await this.write(recipe, reading), reading, { waits: false });
  }
}

export async function readingOf(
  { objectClass, codec }: Conversion,
  application: Application,
  givenToRun: unknown,
): Promise<Reading> {
  const { name, declared } = objectClass;
  const given = declared.settings.typeMap ?? givenToRun;
  return {
    className: name,
    codec,
    typeMap: await typeMapOf(application, given),
    lacksLibrary: given === undefined && !(await hasLibrary(application)),
    isEmbedded: declared.settings.embedded ?? false,
  };
}

export function outcomeOfUnwritten(object: UnwritableObject): RoundTrip {
  const { unwritten: written } = object;
  const breakdown = isBreakdown(written.phpError) ? written.phpError : undefined;
  return { written, findings: writingFindings(object), leftOut: [], breakdown };
}
