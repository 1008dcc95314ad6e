import { BsonFlaw, tryReadBson } from '../../../vectors/bson/read-bson.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { valuesIn, type ObjectValue } from '../../../vectors/value.js';
import type { Application } from '../application.js';
import {
  partsOf,
  phpCodeOf,
  revised,
  stepsByStatement,
  type RecipeCall,
  type PhpCode,
  type Recipe,
} from '../objects/recipe.js';
import { isBreakdown, type PhpReply, type PhpError } from '../php-process.js';
import { asStored, MAX_DOCUMENT_BYTES, objectionTo, type Objection } from './insert.js';
import type { Reading } from './reader.js';

const LAST_USUAL_YEAR = 9999;
const LAST_USUAL_DATE = BigInt(Date.UTC(LAST_USUAL_YEAR + 1, 0));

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
  readonly phpError?: PhpError;
  readonly objection?: Objection;
  /** The steps that threw. Absent if the object could not even be made. */
  readonly steps?: readonly RecipeCall[];
}

/** An object that could be built and not written, with what the search for objects knows of the cause. */
export interface UnwritableObject {
  readonly unwritten: Unwritten;
  /** The one whose value seems to be the cause. */
  readonly property?: string;
  /** A setter was not called, and the object is known to need it, or only may. */
  readonly lacksSetter?: 'needed' | 'perhaps';
}

export async function buildObject(application: Application, recipe: Recipe): Promise<Built | Unwritten> {
  const answer = await application.process.ask(requestFor('build', recipe));
  if (answer.phpError) return unwrittenOf(recipe, 'build', answer, application);
  return { kind: 'built', state: await objectIn(answer, application) };
}

/** Undefined if every step of the recipe works, and its object can be written. Nothing is inserted. */
export async function tryWriting(
  application: Application,
  recipe: Recipe,
  codec?: PhpCode,
): Promise<Unwritten | undefined> {
  const sent = await sentIn(
    await application.process.ask({ ...requestFor('try', recipe), codec }),
    recipe,
    application,
  );
  return sent.kind === 'unwritten' ? sent : undefined;
}

/**
 * Builds an object without the steps that throw, and inserts it unless it is embedded. With a label, PHP keeps the
 * object for `writeAgain`.
 */
export async function writeObject(
  application: Application,
  recipe: Recipe,
  reading: Pick<Reading, 'codec' | 'isEmbedded'>,
  label?: string,
): Promise<Written | Unwritten> {
  const [{ codec, isEmbedded }, { process }] = [reading, application];
  const request = { ...requestFor('write', recipe), codec, label };
  const answer = await (isEmbedded ? process.ask(request) : process.askToInsert(request));
  const result = await sentIn(answer, recipe, application);
  // It is built anew, since a step may have changed the object before it threw.
  if (result.kind === 'unwritten')
    return result.steps ? writeObject(application, revised(recipe, new Set(result.steps)), reading, label) : result;
  const { sent, bytes } = result;
  const state = await objectIn(answer, application);
  const written = { kind: 'written', recipe, state, sent, time: performance.now() } as const;
  if (isEmbedded) return { ...written, stored: sent, bytes };
  const stored = asStored(sent, Date.now());
  return { ...written, stored, bytes: writeBson(stored), objection: objectionTo(sent) };
}

function requestFor(op: 'build' | 'try' | 'write', recipe: Recipe): object {
  return { op, code: phpCodeOf(recipe), class: recipe.className };
}

async function sentIn(
  answer: PhpReply,
  recipe: Recipe,
  application: Application,
): Promise<{ kind: 'sent'; sent: ObjectValue; bytes: Buffer } | Unwritten> {
  if (isBreakdown(answer.phpError)) return afterBreakdown(recipe, answer, application);
  if (answer.phpError) return unwrittenOf(recipe, answer.failedStatements ? 'build' : 'write', answer, application);
  const unwritten = { kind: 'unwritten', recipe, stage: 'write', isRefusal: false } as const;
  const bytes = answer.inserted ?? Buffer.from(answer.bson as string, 'base64');
  if (bytes.length > MAX_DOCUMENT_BYTES)
    return { ...unwritten, why: `The document has ${bytes.length} bytes`, objection: 'size' };
  const sent = tryReadBson(bytes);
  if (sent instanceof BsonFlaw) return { ...unwritten, why: `The document is not valid BSON: ${sent.message}` };
  const why = whyDatesAreUnfair(sent, recipe, application);
  return why ? { ...unwritten, why, isRefusal: true } : { kind: 'sent', sent, bytes };
}

/** A process that broke does not say how far it had come. A slow build may also have left the write no time. */
async function afterBreakdown(recipe: Recipe, answer: PhpReply, application: Application): Promise<Unwritten> {
  const built = await buildObject(application, recipe);
  if (built.kind === 'unwritten' && isBreakdown(built.phpError)) return built;
  const start = performance.now();
  if (answer.phpError?.source === 'hang') await buildObject(application, recipe);
  const isSlow = performance.now() - start > application.process.timeoutMs / 2;
  return unwrittenOf(recipe, isSlow ? 'build' : 'write', answer, application);
}

/** Where in the code it happened, which is the same for all objects that are unwritten for one reason. */
export function placeOfUnwritten({ stage, phpError, objection, why }: Unwritten): string {
  return JSON.stringify([stage, phpError?.places ?? objection ?? why, phpError?.source]);
}

function unwrittenOf(recipe: Recipe, stage: Unwritten['stage'], answer: PhpReply, application: Application): Unwritten {
  const phpError = answer.phpError as PhpError;
  const isRefusal = stage === 'build' || isMeant(phpError) || isUnfinished(phpError, application);
  const byStatement = stage === 'build' ? stepsByStatement(recipe) : [];
  const failed = ((answer.failedStatements ?? []) as number[]).map((index) => byStatement[index]);
  const steps = failed[0] && failed.filter((step) => step !== undefined);
  return { kind: 'unwritten', recipe, stage, why: application.describe(phpError), isRefusal, phpError, steps };
}

function isMeant({ source, stopped }: PhpError): boolean {
  return source === 'class' && !stopped;
}

/** No application stores an object before it has called what gives a typed property its first value. */
function isUnfinished({ message }: PhpError, application: Application): boolean {
  const [, owner = '', property = ''] = /^Typed property (\S+)::\$(\S+) must not be accessed/.exec(message) ?? [];
  return application.known(owner)?.isSetLater(property) ?? false;
}

function objectIn(answer: PhpReply, application: Application): Promise<ObjectValue> {
  return application.stateOf(answer.state) as Promise<ObjectValue>;
}

/** The extension itself does not bring these back, so no class can. */
function whyDatesAreUnfair(document: ObjectValue, recipe: Recipe, { versions }: Application): string | undefined {
  const dates = valuesIn(document).flatMap((value) => (value.kind === 'date' ? value.value : []));
  const hasLargeInt = (): boolean =>
    partsOf(recipe).some((part) => part.kind === 'literal' && Math.abs(Number(part.code)) > LAST_USUAL_YEAR);
  if (dates.some((date) => date > LAST_USUAL_DATE || date < -LAST_USUAL_DATE) && hasLargeInt())
    return 'a number is too large for a part of a date';
  if (versions.extension.startsWith('1.') && dates.some((date) => date < 0n && date % 1000n !== 0n))
    return 'this version of the extension misreads a time before 1970 that has milliseconds';
  return undefined;
}
