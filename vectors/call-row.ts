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
] as const;
export type EntryPoint = (typeof ENTRY_POINTS)[number];

/** Features for calls that an entry point gained later, and that an older adapter would not know. */
export const CALL_FEATURES = ['packed-array-from-php', 'element-access', 'element-write', 'resave'] as const;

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
  /** The same, but keys with a `$` at its root mean something to a driver. */
  | 'query'
  /** A document to which a driver adds fields of its own. */
  | 'command'
  /** A document that gets an `_id`. */
  | 'insertion'
  /** A replacement, operators or a pipeline. */
  | 'update'
  /** A value of any type, which the request wraps in an array of one element. */
  | 'wrapped value'
  /** The same, where the value has to be a list. */
  | 'wrapped list'
  /** Documents and a type map. */
  | 'cursor'
  /** A `Document` or `PackedArray`, read key by key, or at the request's one key. */
  | 'each key'
  /** The same, iterated. */
  | 'iteration'
  /** The same, asked about one key. */
  | 'one key'
  /** The same, written to at one key. */
  | 'write';

/** The object that an application hands to its `Manager`. */
export type Operation = 'Query' | 'Command' | 'BulkWrite';

/** How the case crosses the wire. */
export type Wire =
  /** At this dotted path of the operation's command. */
  | { readonly sentBy: Operation; readonly path: string }
  /** In the batches of the operation's cursor. */
  | { readonly cursorOf: Operation };

/**
 * Which cases go through a call, beside those that were written for it. Baselines know a case by its call, so a row
 * never changes its share, and the calls that take turns are those of edition 3.
 */
type Share =
  | { readonly since: 2 | 3; readonly cases: 'all' | 'lists' | 'in turn' | 'option in turn' }
  | { readonly since: number; readonly cases: 'no others' };

export type Call = Share & {
  readonly entryPoint: EntryPoint;
  /** What an adapter declares for it, beside the entry point. */
  readonly feature: (typeof CALL_FEATURES)[number] | null;
  /**
   * The call as PHP, in each direction that it has. `{value}`, `{bson}`, `{raw}` (a `Document` or `PackedArray`),
   * `{key}` and `{typeMap}` come from the case. `{filter}` is any filter, and `{database}` the case's database.
   */
  readonly encode: string | null;
  readonly decode: string | null;
  readonly argument: Argument;
  readonly readsPackedArray: boolean;
  readonly wire: Wire | null;
  /** The rules that each of its cases exercises. */
  readonly rules: readonly string[];
};
