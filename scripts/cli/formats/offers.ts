import type { Feature } from '../../../vectors/rules.js';

/** What an implementation and its adapter have to offer, to declare each feature. */
const OFFERS: Record<Feature, string> = {
  encode: 'a way to turn a PHP value into BSON',
  decode: 'a way to turn BSON into a PHP value',
  classes: 'objects of classes other than stdClass, with Serializable, Unserializable and Persistable',
  enums: 'PHP enums',
  'raw-bson': 'Document and PackedArray, and "bson" in a type map',
  'byte-strings': 'strings that are not UTF-8',
  cycles: 'objects that contain themselves',
  resources: 'PHP resources',
  'deprecated-types': 'the types Symbol, Undefined and DBPointer',
  'shared-objects': 'one object in several places of a value',
  references: 'PHP references',
  'php-classes': 'classes that only PHP can declare, with a built-in parent, magic methods or autoloading',
  'property-hooks': 'the property hooks of PHP 8.4',
  'endless-hooks': 'a bsonSerialize() that nests new objects without end',
  effects: 'a record of the hooks that ran, and of changes to the input',
  'write-results': 'what insert() returns, and how many writes are queued',
  'decimal-bytes': 'a Decimal128 that is given as its bytes',
  memory: 'a measure of the memory in use',
  native: "native code, whose memory only the process's size shows",
  'array-history': 'PHP arrays from which keys were removed',
  'immutable-arrays': 'arrays that OPcache has made immutable',
  'cursor-state': "a cursor's keys, and a type map that changes while it is read",
  'cursor-sameness': "a cursor's current()",
  'late-change': 'a value that is changed after it was handed over',
  'option-references': 'an option that is a reference',
  'kept-names': 'an autoloader that keeps the names it is given',
  'value-forms': 'classes of its own for the BSON types, with their constructors and getters',
  'int64-constructor': 'a public constructor of Int64',
  'int64-operators': "Int64's operators, which only an extension can have",
  'newer-dates': 'toDateTimeImmutable(), and a UTCDateTime that is built from an Int64',
  'binary-vectors': 'Binary::fromVector() and its getters',
  function: 'the functions fromPHP() and toPHP()',
  document: 'the fromPHP() and toPHP() of Document and PackedArray',
  element: 'the elements of a Document or a PackedArray',
  cursor: 'cursors',
  insert: 'inserts',
  update: 'updates',
  delete: 'deletes',
  query: 'the filter of a Query',
  command: 'new Command()',
  option: 'the options of queries and writes',
  'bulk-command': 'BulkWriteCommand',
  reply: "the documents in a server's replies and errors",
  'packed-array-from-php': 'PackedArray::fromPHP()',
  'element-access': "a Document's elements as properties and by index",
  'element-write': 'attempts to write to a Document',
  resave: 'reading a document and writing it again',
  'write-options': 'the collation and the hint of updates and deletes',
  'update-sort': 'the sort option of an update',
  monitoring: 'command monitoring',
  'error-replies': 'WriteResult::getErrorReplies()',
  'element-isset': 'isset() on a Document',
  'iterator-methods': "the methods of a Document's iterator",
  'indirect-write': 'attempts to append to an element of a Document',
  'element-scope': "the scope of a Javascript that is a Document's element",
};

/** An entry point is a feature too. A stored report may name one that this release lacks. */
export function wordsFor(feature: string): string | undefined {
  return Object.hasOwn(OFFERS, feature) ? OFFERS[feature as Feature] : undefined;
}

/** Such as `PHP enums (the feature "enums")`. */
export function offerOf(feature: string): string {
  const offer = wordsFor(feature);
  return offer ? `${offer} (the feature "${feature}")` : `the feature "${feature}"`;
}
