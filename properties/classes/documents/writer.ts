import { BsonFlaw, tryReadBson } from '../../../vectors/bson/read-bson.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { valuesIn, type ObjectValue } from '../../../vectors/value.js';
import type { Application } from '../application.js';
import { LARGE_INT } from '../objects/pools.js';
import { partsOf, returningCodeOf, type Recipe } from '../objects/recipe.js';
import { isBreakdown, type Answer, type Trouble } from '../php-process.js';
import { asStored, MAX_DOCUMENT_BYTES, objectionTo, type Objection } from './insert.js';
import type { Reading } from './reader.js';

const LAST_USUAL_DATE = BigInt(Date.UTC(10_000, 0));

export interface Built {
  readonly kind: 'built';
  readonly state: ObjectValue;
}

export interface Written {
  readonly kind: 'written';
  readonly recipe: Recipe;
  /** As it is after the write. */
  readonly state: ObjectValue;
  /** What the extension made of the object, and what the database then holds. */
  readonly sent: ObjectValue;
  readonly stored: ObjectValue;
  /** Those of `stored`. */
  readonly bytes: Buffer;
  readonly objection?: Objection;
  /** By `performance.now()`. */
  readonly time: number;
}

export interface Unwritten {
  readonly kind: 'unwritten';
  readonly recipe: Recipe;
  readonly stage: 'build' | 'write';
  readonly why: string;
  /** The class would not have this object, as it may. Anything else breaks a law. */
  readonly isRefusal: boolean;
  readonly trouble?: Trouble;
  readonly objection?: Objection;
  /** The one whose value seems to be the cause. */
  readonly property?: string;
  /** A setter was not called, and the object is known to need it, or only may. */
  readonly lacksSetter?: 'needed' | 'perhaps';
}

export async function buildObject(application: Application, recipe: Recipe): Promise<Built | Unwritten> {
  const answer = await application.process.ask({ op: 'build', code: returningCodeOf(recipe), class: recipe.className });
  if (answer.trouble) return unwrittenOf(recipe, 'build', answer.trouble, application);
  return { kind: 'built', state: await objectIn(answer, application) };
}

/** Builds an object, and inserts it unless it is embedded. With a label, PHP keeps the object for `writeAgain`. */
export async function writeObject(
  application: Application,
  recipe: Recipe,
  { codec, isEmbedded }: Pick<Reading, 'codec' | 'isEmbedded'>,
  label?: string,
): Promise<Written | Unwritten> {
  const request = { op: 'write', code: returningCodeOf(recipe), class: recipe.className, codec, label };
  const { process } = application;
  const answer = await (isEmbedded ? process.ask(request) : process.askToInsert(request));
  if (answer.trouble) {
    // A process that broke does not say how far it had come.
    const built = isBreakdown(answer.trouble) ? await buildObject(application, recipe) : undefined;
    if (built?.kind === 'unwritten' && isBreakdown(built.trouble)) return built;
    return unwrittenOf(recipe, answer.isOfBuilding ? 'build' : 'write', answer.trouble, application);
  }
  const unwritten = { kind: 'unwritten', recipe, stage: 'write', isRefusal: false } as const;
  const bytes = answer.inserted ?? Buffer.from(answer.bson as string, 'base64');
  if (bytes.length > MAX_DOCUMENT_BYTES)
    return { ...unwritten, why: `The document has ${bytes.length} bytes`, objection: 'size' };
  const sent = tryReadBson(bytes);
  if (sent instanceof BsonFlaw) return { ...unwritten, why: `The document is not valid BSON: ${sent.message}` };
  const why = whyDatesAreUnfair(sent, recipe, application);
  if (why) return { ...unwritten, why, isRefusal: true };
  const state = await objectIn(answer, application);
  const written = { kind: 'written', recipe, state, sent, time: performance.now() } as const;
  if (isEmbedded) return { ...written, stored: sent, bytes };
  const stored = asStored(sent, Date.now());
  return { ...written, stored, bytes: writeBson(stored), objection: objectionTo(sent) };
}

/** Where in the code it happened, which is the same for all objects that are unwritten for one reason. */
export function placeOfUnwritten({ stage, trouble, objection, why }: Unwritten): string {
  return JSON.stringify([stage, trouble?.places ?? objection ?? why, trouble?.source]);
}

function unwrittenOf(recipe: Recipe, stage: Unwritten['stage'], trouble: Trouble, application: Application): Unwritten {
  const isRefusal = stage === 'build' || isMeant(trouble) || isUnfinished(trouble, application);
  return { kind: 'unwritten', recipe, stage, why: application.describe(trouble), isRefusal, trouble };
}

function isMeant({ source, stopped }: Trouble): boolean {
  return source === 'class' && !stopped;
}

/** No application stores an object before it has called what gives a typed property its first value. */
function isUnfinished({ message }: Trouble, application: Application): boolean {
  const [, owner = '', property = ''] = /^Typed property (\S+)::\$(\S+) must not be accessed/.exec(message) ?? [];
  return application.known(owner)?.isSetLater(property) ?? false;
}

function objectIn(answer: Answer, application: Application): Promise<ObjectValue> {
  return application.stateOf(answer.state) as Promise<ObjectValue>;
}

/** The extension itself does not bring these back, so no class can. */
function whyDatesAreUnfair(document: ObjectValue, recipe: Recipe, { versions }: Application): string | undefined {
  const dates = valuesIn(document).flatMap((value) => (value.kind === 'date' ? value.value : []));
  const hasLargeInt = (): boolean =>
    partsOf(recipe).some((part) => part.kind === 'literal' && part.code === LARGE_INT.code);
  if (dates.some((date) => date > LAST_USUAL_DATE || date < -LAST_USUAL_DATE) && hasLargeInt())
    return `${LARGE_INT.code} is too large for a part of a date`;
  if (versions.extension.startsWith('1.') && dates.some((date) => date < 0n && date % 1000n !== 0n))
    return 'this version of the extension misreads a time before 1970 that has milliseconds';
  return undefined;
}
