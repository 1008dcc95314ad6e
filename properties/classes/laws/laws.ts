import type { Value } from '../../../vectors/value.js';

export const CLASS_LAWS = {
  writable: 'an object that could be built can be written',
  insertable: 'MongoDB accepts the document',
  readable: 'an object that was written can be read',
  'same-state': 'what is read has the state that was written',
  'same-document': 'writing what was read gives the same document',
  steady: 'a load and a save leave a property as it was',
  'list-is-array': 'a list is stored as a BSON array',
  'keys-once': 'no document has a key twice',
  loads: 'a stored document can be read',
  'pclass-exists': 'a stored __pclass names a Persistable class',
  initialised: 'a stored document leaves no property uninitialised',
  'no-loss': 'a stored document can be saved again, and loses no value',
  'valid-bson': 'a document of a dump is valid BSON',
} as const;

export type ClassLaw = keyof typeof CLASS_LAWS;

/** A fact that may make a finding less than a failure. ../verdict.ts weighs it. */
export type Circumstance =
  | {
      readonly name:
        /** `''` came back as null. */
        | 'empty-as-null'
        /** A number or an id came back in another form. */
        | 'same-value'
        /** A field is null in one document and missing in the other, which match the same queries. */
        | 'null-or-missing'
        /** A date of PHP's default zone came back in UTC. */
        | 'other-zone'
        /** The class keeps the property for itself, as it does `$isNew`, and no call of this object set it. */
        | 'own-flag'
        /** Writing makes the value, and replaces none of the caller's again and again. So it is with a counter. */
        | 'own-value'
        /** A time that the class took from the clock came back in whole seconds. */
        | 'own-time'
        /** A property may be null by its type, and the object is written once a setter has given it a value. */
        | 'awaits-setter'
        /** A stored field has moved, and without its last digits or words. That may well be meant. */
        | 'cut-on-moving'
        /** A codec was handed an Int64. */
        | 'large-int'
        /** A `mixed` value is a date, and without that the object comes back. */
        | 'date-in-mixed';
      readonly advice?: undefined;
    }
  | {
      readonly name:
        'guess' | 'only-read' | 'setter-not-called' | 'not-installed' | 'sandbox' | 'unbuilt' | 'others-refused';
      /** What is unknown, and how to settle it. */
      readonly advice: string;
    };

/** One way in which one document or object breaks a law. */
export interface Finding {
  /** The same for the same bug, in any object and in any class that holds it. */
  readonly place: string;
  readonly law: ClassLaw;
  readonly circumstances: readonly Circumstance[];
  /** The class that has the property. */
  readonly owner: string;
  readonly property?: string;
  /** The document's field, where no property is known for it. */
  readonly field?: string;
  /** The way to a changed value from the object that was built, such as `lines` and `[0]->amount`. */
  readonly fromRoot?: { readonly property?: string; readonly path: string };
  readonly change?: { readonly before: Value | undefined; readonly after: Value | undefined };
  readonly error?: string;
  /** The document, where it is not the one that was first stored. */
  readonly document?: Value;
  readonly hint: string;
}

type FindingFields = Omit<Finding, 'place' | 'circumstances'> & {
  readonly circumstances?: readonly (Circumstance | false | undefined)[];
};

export function finding({ circumstances = [], ...fields }: FindingFields, identity = fields.owner): Finding {
  const place = [fields.law, identity, fields.property].join(' ');
  return { ...fields, circumstances: circumstances.filter((each) => !!each), place };
}
