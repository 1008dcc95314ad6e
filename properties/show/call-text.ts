import { callOf, type Via } from '../../vectors/calls.js';

type Placeholder = 'value' | 'bson' | 'raw' | 'key' | 'typeMap' | 'filter' | 'database';

/** A call as PHP, given the source of its arguments. Reports and scripts both use it. */
export function callText(via: Via, op: 'encode' | 'decode', sources: Partial<Record<Placeholder, string>>): string {
  // An argument without a source is left out, with its comma.
  return (callOf(via)[op] ?? via).replace(/(, )?\{(\w+)\}/g, (_, comma: string | undefined, name: Placeholder) =>
    sources[name] ? (comma ?? '') + sources[name] : '',
  );
}
