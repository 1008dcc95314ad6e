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

interface Call {
  readonly entryPoint: EntryPoint;
  /** Absent if it goes both ways. */
  readonly op?: 'encode' | 'decode';
  readonly feature?: (typeof CALL_FEATURES)[number];
}

const READ = { entryPoint: 'element', op: 'decode' } as const;
const ACCESS = { ...READ, feature: 'element-access' } as const;
const WRITE = { ...READ, feature: 'element-write' } as const;
const OPTION = { entryPoint: 'option', op: 'encode' } as const;

/** The calls by which a request can reach an implementation. */
const CALLS = {
  function: { entryPoint: 'function' },
  document: { entryPoint: 'document' },
  get: READ,
  iterator: READ,
  cursor: { entryPoint: 'cursor', op: 'decode' },
  commandCursor: { entryPoint: 'cursor', op: 'decode' },
  insert: { entryPoint: 'insert', op: 'encode' },
  update: { entryPoint: 'update', op: 'encode' },
  updateFilter: { entryPoint: 'update', op: 'encode' },
  query: { entryPoint: 'query', op: 'encode' },
  command: { entryPoint: 'command', op: 'encode' },
  delete: { entryPoint: 'delete', op: 'encode' },
  ...{
    projection: OPTION,
    sort: OPTION,
    hint: OPTION,
    min: OPTION,
    max: OPTION,
    collation: OPTION,
    let: OPTION,
    comment: OPTION,
  },
  ...{ arrayFilters: OPTION, updateHint: OPTION, writeLet: OPTION, writeComment: OPTION },
  ...{ offset: ACCESS, property: ACCESS, iteratorTwice: ACCESS, has: ACCESS, offsetOr: ACCESS, propertyOr: ACCESS },
  ...{ offsetSet: WRITE, offsetUnset: WRITE },
  packedArray: { entryPoint: 'document', op: 'encode', feature: 'packed-array-from-php' },
  resave: { entryPoint: 'function', op: 'encode', feature: 'resave' },
  documentResave: { entryPoint: 'document', op: 'encode', feature: 'resave' },
} as const satisfies Record<string, Call>;

export type Via = keyof typeof CALLS;
export const VIAS = Object.keys(CALLS) as readonly Via[];
export const OPTIONS = VIAS.filter((via) => entryPointOf(via) === 'option' && !hasOwnCases(via));

export function entryPointOf(via: Via): EntryPoint {
  return CALLS[via].entryPoint;
}

export function featureOf(via: Via): string | undefined {
  return (CALLS[via] as Call).feature;
}

export function carries(via: Via, op: string): boolean {
  return ((CALLS[via] as Call).op ?? op) === op;
}

/** The first edition that made the call beside an adapter's plainest. */
export function editionOf(via: Via): number {
  return featureOf(via) || via === 'delete' || entryPointOf(via) === 'option' ? 3 : 2;
}

export function needsServer(via: Via | undefined): boolean {
  return via !== undefined && !['function', 'document', 'element'].includes(entryPointOf(via));
}

export function isCursor(via: Via | undefined): boolean {
  return via === 'cursor' || via === 'commandCursor';
}

export function isResave(via: Via | undefined): boolean {
  return via !== undefined && featureOf(via) === 'resave';
}

export function isElementWrite(via: Via | undefined): boolean {
  return via !== undefined && featureOf(via) === 'element-write';
}

/** Whether the call is sent only cases that were written for it. A BulkWrite's own options convert as a Query's do. */
export function hasOwnCases(via: Via): boolean {
  return isResave(via) || isElementWrite(via) || via === 'writeLet' || via === 'writeComment';
}

/** These options take more than documents, so they are given the one element of the request's value. */
export function takesElement(via: Via | undefined): boolean {
  return via === 'comment' || via === 'writeComment' || via === 'arrayFilters';
}

/** The option's name in PHP and on the wire. */
export function optionName(via: Via): string {
  return via.replace(/^(update|write)(.)/, (_, _call, first: string) => first.toLowerCase());
}
