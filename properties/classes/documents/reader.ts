import { BsonFlaw, tryReadBson } from '../../../vectors/bson/read-bson.js';
import type { ObjectValue, Value } from '../../../vectors/value.js';
import type { Application } from '../application.js';
import type { PhpCode } from '../objects/recipe.js';
import { isBreakdown, type PhpReply, type PhpError } from '../php-process.js';
import type { JsonTypeMap } from '../source/declarations.js';
import { MAX_DOCUMENT_BYTES } from './insert.js';

/** How an application reads a document. */
export interface Reading {
  /** The class of the object that it expects. */
  readonly className: string;
  /** The PHP that builds the codec, if the object has no hooks of its own. */
  readonly codec?: PhpCode;
  readonly typeMap: JsonTypeMap;
  /** That map is the extension's only because none was given, and mongodb/mongodb is not installed. */
  readonly lacksLibrary?: boolean;
  /** The document lies inside another, so it has no `_id` but one that its class wrote. */
  readonly isEmbedded: boolean;
}

export interface Loaded {
  readonly kind: 'loaded';
  readonly state: Value;
  /** What came of writing the object that was read. */
  readonly rewritten: { readonly document: ObjectValue; readonly stateAfter: Value } | { readonly phpError: PhpError };
}

export interface Unread {
  readonly kind: 'unread';
  readonly phpError: PhpError;
}

export type Read = Loaded | Unread;

/** Of the state of an object that was read, only what it lacks. */
export interface Skimmed {
  readonly kind: 'skimmed';
  readonly uninitialised: readonly (readonly [className: string, property: string])[];
  readonly rewritten: Buffer | PhpError;
}

/** Reads a document through a real cursor, wherever it came from. With a label, PHP keeps the object for `writeAgain`. */
export async function readDocument(
  application: Application,
  bytes: Buffer,
  reading: Reading,
  label?: string,
): Promise<Read> {
  const request = { op: 'read', class: reading.className, ...queryFor(reading), label };
  const answer = await application.process.askToFind(request, [bytes]);
  if (answer.phpError) return { kind: 'unread', phpError: answer.phpError };
  const state = await application.stateOf(answer.state);
  const document = savedIn(rewrittenIn(answer));
  if (!('kind' in document)) return { kind: 'loaded', state, rewritten: { phpError: document } };
  const stateAfter = answer.stateAgain === undefined ? state : await application.stateOf(answer.stateAgain);
  return { kind: 'loaded', state, rewritten: { document, stateAfter } };
}

/**
 * Reads documents in the same way, through one cursor, up to the first that hangs or ends PHP. All or none have to have
 * a `__pclass`, since the extension hands one document's class on to the next.
 */
export async function skimDocuments(
  application: Application,
  documents: readonly Buffer[],
  reading: Reading,
): Promise<(Skimmed | Unread)[]> {
  const reads: (Skimmed | Unread)[] = [];
  // A reply has only so much room. A process that broke does not say at which document, so they then go one by one.
  for (let most = documents.length; reads.length < documents.length;) {
    let room = MAX_DOCUMENT_BYTES;
    const some = documents
      .slice(reads.length, reads.length + most)
      .filter(({ length }, at) => (room -= length) >= 0 || at === 0);
    const answer = await application.process.askToFind({ op: 'skim', ...queryFor(reading), count: some.length }, some);
    if (answer.phpError && some.length > 1) most = 1;
    else reads.push(...((answer.reads as PhpReply[] | undefined) ?? [answer]).map(skimmedIn));
    if (some.length === 1 && isBreakdown(answer.phpError)) break;
  }
  return reads;
}

function skimmedIn(answer: PhpReply): Skimmed | Unread {
  if (answer.phpError) return { kind: 'unread', phpError: answer.phpError };
  const uninitialised = answer.uninitialised as Skimmed['uninitialised'];
  return { kind: 'skimmed', uninitialised, rewritten: rewrittenIn(answer) };
}

/** A class that is no Persistable has to be named, and a codec is always handed a Document. */
function queryFor({ className, codec, typeMap }: Reading): object {
  return { typeMap: codec === undefined ? { ...typeMap, root: className } : { root: 'bson' }, codec };
}

function rewrittenIn({ errorOfWriting, bson }: PhpReply): Skimmed['rewritten'] {
  return (errorOfWriting as PhpError | undefined) ?? Buffer.from(bson as string, 'base64');
}

/** The document that an object which was read has written, or why it has not. */
export function savedIn(rewritten: Skimmed['rewritten']): ObjectValue | PhpError {
  const document = Buffer.isBuffer(rewritten) ? tryReadBson(rewritten) : rewritten;
  return document instanceof BsonFlaw ? { source: 'extension', message: document.message, places: [] } : document;
}

/** What some more writes of a kept object give. Undefined if PHP has lost the object, as it does when it ends. */
export async function writeAgain(application: Application, label: string): Promise<ObjectValue[] | undefined> {
  const answer = await application.process.ask({ op: 'writeAgain', label });
  const documents = answer.phpError ? [] : (answer.documents as string[] | undefined);
  return documents
    ?.map((base64) => tryReadBson(Buffer.from(base64, 'base64')))
    .filter((each): each is ObjectValue => !(each instanceof BsonFlaw));
}
