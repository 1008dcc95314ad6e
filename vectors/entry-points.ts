export const ENTRY_POINTS = [
  'function',
  'document',
  'element',
  'cursor',
  'insert',
  'update',
  'query',
  'command',
] as const;

export type EntryPoint = (typeof ENTRY_POINTS)[number];

/** The calls by which a request can reach an implementation. Some entry points have two. */
const CALLS = {
  function: { entryPoint: 'function', ops: ['encode', 'decode'] },
  document: { entryPoint: 'document', ops: ['encode', 'decode'] },
  get: { entryPoint: 'element', ops: ['decode'] },
  iterator: { entryPoint: 'element', ops: ['decode'] },
  cursor: { entryPoint: 'cursor', ops: ['decode'] },
  commandCursor: { entryPoint: 'cursor', ops: ['decode'] },
  insert: { entryPoint: 'insert', ops: ['encode'] },
  update: { entryPoint: 'update', ops: ['encode'] },
  updateFilter: { entryPoint: 'update', ops: ['encode'] },
  query: { entryPoint: 'query', ops: ['encode'] },
  command: { entryPoint: 'command', ops: ['encode'] },
} as const;

export type Via = keyof typeof CALLS;

export const VIAS = Object.keys(CALLS) as readonly Via[];

export function entryPointOf(via: Via): EntryPoint {
  return CALLS[via].entryPoint;
}

export function carries(via: Via, op: string): boolean {
  return (CALLS[via].ops as readonly string[]).includes(op);
}

export function needsServer(via: Via | undefined): boolean {
  return via !== undefined && !['function', 'document', 'element'].includes(entryPointOf(via));
}

export function isCursor(via: Via | undefined): boolean {
  return via === 'cursor' || via === 'commandCursor';
}

export function editionOf(via: Via): number {
  return via ? 2 : 2;
}
