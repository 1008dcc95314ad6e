import type { RuleId } from './rule-id.js';

// What the suite has to know of a call. No field has a default, so the compiler refuses half a row.

export const ENTRY_POINTS = [
  'function',
  'document',
  'element',
  'cursor',
  'insert',
  'update',
  'delete',
  'query',
  'command',
  'option',
  'bulk-command',
  'reply',
] as const;
export type EntryPoint = (typeof ENTRY_POINTS)[number];

/** Features for calls that an entry point gained later, and that an older adapter would not know. */
export const CALL_FEATURES = [
  'packed-array-from-php',
  'element-access',
  'element-write',
  'resave',
  'write-options',
  'update-sort',
  'monitoring',
  'error-replies',
  'element-isset',
  'iterator-methods',
  'indirect-write',
  'element-scope',
] as const;

/** What a call takes, and so which cases it can carry. */
export type Argument =
  /** Any value, or any bytes with any type map. */
  | 'anything'
  /** An array, which is refused unless it is packed. */
  | 'list'
  /** Bytes that it reads, and then writes again. */
  | 'resaved bytes'
  /** A document that is sent as it is. */
  | 'document'
  /** The same, but a list is not taken for one. */
  | 'strict document'
  /** A document at whose root keys with a `$` mean something to a driver. */
  | 'query'
  /** A document to which a driver adds fields of its own. */
  | 'command'
  /** A document that gets an `_id`. */
  | 'insertion'
  /** A replacement, operators or a pipeline. */
  | 'update'
  | 'replacement'
  /** Operators or a pipeline. */
  | 'operators'
  /** A value of any type, which the request wraps in an array of one element. */
  | 'wrapped value'
  /** The same, where the value has to be a list. */
  | 'wrapped list'
  /** Documents and a type map. */
  | 'cursor'
  /** A valid document in a reply, which no type map reaches. */
  | 'reply'
  /** The same in a command, which the driver first has to send. */
  | 'own command'
  /** A `Document` or `PackedArray`, read key by key, or at the request's one key. */
  | 'each key'
  /** The same, iterated. */
  | 'iteration'
  /** The same, asked about as a whole. */
  | 'whole'
  /** The same, asked about one key. */
  | 'one key'
  /** The same, written to at one key. */
  | 'write';

/** The object that an application hands to its `Manager`. */
export type DriverOperation = 'Query' | 'Command' | 'BulkWrite' | 'BulkWriteCommand';

/** A reply as JSON, in which a bigint is an int64, and the text `{bson}` stands for the case's document. */
export type ReplyShape = string | number | bigint | readonly ReplyShape[] | { readonly [key: string]: ReplyShape };

/** The functions of the PHP adapter's `replies.php`, each of which sends an operation and gives what comes of it. */
export type Asking = 'upsertResult' | 'bulkCommandException' | 'commandException' | 'startedEvent' | 'finishedEvent';

/** How the case crosses the wire. */
export type Wire =
  /** At this dotted path of the operation's command. */
  | { readonly sentBy: DriverOperation; readonly path: string }
  /** In the batches of the operation's cursor. */
  | { readonly cursorOf: DriverOperation }
  /** In this reply. */
  | { readonly askedBy: Asking; readonly reply: ReplyShape };

export interface Call {
  readonly entryPoint: EntryPoint;
  /** Which cases go through it, beside those that were written for it. */
  readonly cases: 'all' | 'lists' | 'in turn' | 'option in turn' | 'each rule' | 'no others';
  /** The cases that were written for that call go through this one too. */
  readonly like: string | null;
  /** What an adapter declares for it, beside the entry point. */
  readonly feature: (typeof CALL_FEATURES)[number] | EntryPoint | null;
  /**
   * The call as PHP, in each direction that it has. `{value}`, `{bson}`, `{raw}` (a `Document` or `PackedArray`),
   * `{key}` and `{typeMap}` come from the case. `{filter}` is any filter, and `{database}` the case's database.
   * The PHP of a reply begins with a variable, which holds what comes of asking.
   */
  readonly encode: string | null;
  readonly decode: string | null;
  readonly argument: Argument;
  readonly readsPackedArray: boolean;
  readonly wire: Wire | null;
  /** The rules that each of its cases exercises. */
  readonly rules: readonly RuleId[];
}
