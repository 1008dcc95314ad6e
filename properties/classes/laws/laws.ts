import type { Value } from '../../../vectors/value.js';

export const CLASS_LAWS = {
  readable: 'an object that was written can be read',
  'same-state': 'what is read has the state that was written',
  'same-document': 'writing what was read gives the same document',
  'list-is-array': 'a list is stored as a BSON array',
  'keys-once': 'no document has a key twice',
} as const;

export type ClassLaw = keyof typeof CLASS_LAWS;

/** One way in which one object breaks a law. */
export interface Finding {
  /** The same for the same bug, in any object and in any class that holds it. */
  readonly place: string;
  readonly law: ClassLaw;
  /** In `doubt`, the class may not be to blame. */
  readonly level: 'fail' | 'warn' | 'doubt';
  /** The class that has the property. */
  readonly owner: string;
  readonly property?: string;
  /** The way to a changed value from the object that was built, such as `lines` and `[0]->amount`. */
  readonly fromRoot?: { readonly property?: string; readonly path: string };
  readonly change?: { readonly before: Value | undefined; readonly after: Value | undefined };
  readonly error?: string;
  /** The document, where it is not the one that was first stored. */
  readonly document?: Value;
  readonly hint: string;
  /** Why it is in doubt, unless that is a guessed value. */
  readonly doubt?: string;
}

export function finding(fields: Omit<Finding, 'place'>, identity = fields.owner): Finding {
  return { ...fields, place: [fields.law, identity, fields.property].join(' ') };
}

/** Findings of one kind are shown as one problem. */
export function kindOf({ place, level }: Finding): string {
  return `${level} ${place}`;
}
