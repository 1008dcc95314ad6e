import { callOf, type Via } from '../../vectors/calls.js';
import { phpString } from './php-literals.js';

type Placeholder = 'value' | 'bson' | 'raw' | 'key' | 'typeMap' | 'filter' | 'database';

/** A call as PHP, given the source of its arguments. Reports and scripts both use it. */
export function callText(via: Via, op: 'encode' | 'decode', sources: Partial<Record<Placeholder, string>>): string {
  // An argument without a source is left out, with its comma.
  return (callOf(via)[op] ?? via).replace(/(, )?\{(\w+)\}/g, (_, comma: string | undefined, name: Placeholder) =>
    sources[name] ? (comma ?? '') + sources[name] : '',
  );
}

/** An element's key as PHP. Undefined where the call goes through every key. */
export function keyText(key: string | number | undefined): string | undefined {
  return typeof key === 'string' ? phpString(key) : key?.toString();
}
