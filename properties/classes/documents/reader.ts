import { BsonFlaw, tryReadBson } from '../../../vectors/bson/read-bson.js';
import type { ObjectValue, Value } from '../../../vectors/value.js';
import type { Application } from '../application.js';
import type { PhpCode } from '../objects/recipe.js';
import type { Trouble } from '../php-process.js';
import type { TypeMap } from '../source/declarations.js';

/** How an application reads a document. */
export interface Reading {
  /** The class of the object that it expects. */
  readonly className: string;
  /** The PHP that builds the codec, if the object has no hooks of its own. */
  readonly codec?: PhpCode;
  readonly typeMap: TypeMap;
  /** That map is the extension's only because none was given, and mongodb/mongodb is not installed. */
  readonly lacksLibrary?: boolean;
  /** The document lies inside another, so it has no `_id` but one that its class wrote. */
  readonly isEmbedded: boolean;
}

export interface Loaded {
  readonly kind: 'loaded';
  readonly state: Value;
  /** What came of writing the object that was read. */
  readonly rewritten: { readonly document: ObjectValue; readonly stateAfter: Value } | { readonly trouble: Trouble };
}

export type Read = Loaded | { readonly kind: 'unread'; readonly trouble: Trouble };

/** Reads a document through a real cursor, wherever it came from. With a label, PHP keeps the object for `writeAgain`. */
export async function readDocument(
  application: Application,
  bytes: Buffer,
  { className, codec, typeMap }: Reading,
  label?: string,
): Promise<Read> {
  // A class that is no Persistable has to be named, and a codec is always handed a Document.
  const withRoot = codec === undefined ? { ...typeMap, root: className } : { root: 'bson' };
  const request = { op: 'read', class: className, typeMap: withRoot, codec, label };
  const answer = await application.process.askToFind(request, bytes);
  if (answer.trouble) return { kind: 'unread', trouble: answer.trouble };
  const state = await application.stateOf(answer.state);
  if (answer.troubleWriting) return { kind: 'loaded', state, rewritten: { trouble: answer.troubleWriting as Trouble } };
  const document = documentOf(answer.bson);
  if (document instanceof BsonFlaw)
    return {
      kind: 'loaded',
      state,
      rewritten: { trouble: { source: 'extension', message: document.message, places: [] } },
    };
  const stateAfter = answer.stateAgain === undefined ? state : await application.stateOf(answer.stateAgain);
  return { kind: 'loaded', state, rewritten: { document, stateAfter } };
}

/** What some more writes of a kept object give. Undefined if PHP has lost the object, as it does when it ends. */
export async function writeAgain(application: Application, label: string): Promise<ObjectValue[] | undefined> {
  const answer = await application.process.ask({ op: 'writeAgain', label });
  const documents = answer.trouble ? [] : (answer.documents as string[] | undefined);
  return documents?.map(documentOf).filter((each): each is ObjectValue => !(each instanceof BsonFlaw));
}

function documentOf(base64: unknown): ObjectValue | BsonFlaw {
  return tryReadBson(Buffer.from(base64 as string, 'base64'));
}
