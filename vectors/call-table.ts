import type { Call, Operation, Wire } from './call-row.js';

// The calls by which a request can reach an implementation. New rows go last: the order picks each law's calls.

const SET = "['$set' => ['a' => 1]]";
const DOCUMENT_RULE = 'encode/filter/document';
const OPTION_RULE = 'encode/option/value';

const IN_PROCESS = { wire: null, rules: [] } as const;
const BOTH_WAYS = { ...IN_PROCESS, feature: null, since: 2, argument: 'anything', readsPackedArray: true } as const;
const ENCODES = { decode: null, readsPackedArray: false } as const;

const ELEMENT = { ...IN_PROCESS, entryPoint: 'element', encode: null, readsPackedArray: true } as const;
const READ = { ...ELEMENT, feature: null, since: 2, cases: 'all' } as const;
const ACCESS = { ...ELEMENT, feature: 'element-access', since: 3, cases: 'all' } as const;
const WRITE = { ...ELEMENT, feature: 'element-write', since: 3, cases: 'no others', argument: 'write' } as const;
const RESAVE = { ...IN_PROCESS, ...ENCODES, feature: 'resave', since: 3, argument: 'resaved bytes' } as const;

const CURSOR = { entryPoint: 'cursor', encode: null, argument: 'cursor', readsPackedArray: false, rules: [] } as const;
const SENT = { ...ENCODES, feature: null, since: 2, cases: 'in turn', rules: [] } as const;
const FILTER = { ...SENT, argument: 'document', rules: [DOCUMENT_RULE] } as const;
const OPTION = { ...ENCODES, entryPoint: 'option', feature: null, since: 3, cases: 'option in turn' } as const;

const AS_DOCUMENT = { argument: 'document', rules: [OPTION_RULE, DOCUMENT_RULE] } as const;
const AS_VALUE = { argument: 'wrapped value', rules: [OPTION_RULE] } as const;
const AS_LIST = { argument: 'wrapped list', rules: [OPTION_RULE] } as const;

interface Sending {
  readonly encode: string;
  readonly wire: Wire;
}

const sent = (sentBy: Operation, encode: string, path: string): Sending => ({ encode, wire: { sentBy, path } });
const bulk = (method: string, path: string): Sending => sent('BulkWrite', `$bulk->${method}`, path);

const ofQuery = (name: string): Sending => sent('Query', `new Query({filter}, ['${name}' => {value}])`, name);
const ofBulk = (name: string): Sending => sent('BulkWrite', `new BulkWrite(['${name}' => {value}])`, name);
const ofUpdate = (name: string): Sending =>
  bulk(`update({filter}, ${SET}, ['${name}' => {value}])`, `updates.0.${name}`);

export const CALLS = {
  function: {
    ...BOTH_WAYS,
    entryPoint: 'function',
    cases: 'all',
    encode: 'fromPHP({value})',
    decode: 'toPHP({bson}, {typeMap})',
  },
  document: {
    ...BOTH_WAYS,
    entryPoint: 'document',
    cases: 'all',
    encode: 'Document::fromPHP({value})',
    decode: '{raw}->toPHP({typeMap})',
  },
  get: { ...READ, argument: 'each key', decode: '{raw}->get({key})' },
  iterator: { ...READ, argument: 'iteration', decode: '{raw}->getIterator()' },
  cursor: {
    ...CURSOR,
    feature: null,
    since: 2,
    cases: 'all',
    decode: "$manager->executeQuery('{database}.c', new Query([]))",
    wire: { cursorOf: 'Query' },
  },
  commandCursor: {
    ...CURSOR,
    feature: null,
    since: 2,
    cases: 'in turn',
    decode: "$manager->executeCommand('{database}', new Command(['find' => 'c']))",
    wire: { cursorOf: 'Command' },
  },

  insert: {
    ...SENT,
    entryPoint: 'insert',
    cases: 'all',
    argument: 'insertion',
    ...bulk('insert({value})', 'documents.0'),
  },
  update: { ...SENT, entryPoint: 'update', argument: 'update', ...bulk('update({filter}, {value})', 'updates.0.u') },
  updateFilter: { ...FILTER, entryPoint: 'update', ...bulk(`update({value}, ${SET})`, 'updates.0.q') },
  query: { ...FILTER, entryPoint: 'query', argument: 'query', ...sent('Query', 'new Query({value})', 'filter') },
  command: { ...SENT, entryPoint: 'command', argument: 'command', ...sent('Command', 'new Command({value})', '') },
  delete: { ...FILTER, entryPoint: 'delete', since: 3, ...bulk('delete({value})', 'deletes.0.q') },

  projection: { ...OPTION, ...AS_DOCUMENT, ...ofQuery('projection') },
  sort: { ...OPTION, ...AS_DOCUMENT, ...ofQuery('sort') },
  hint: { ...OPTION, ...AS_DOCUMENT, ...ofQuery('hint') },
  min: { ...OPTION, ...AS_DOCUMENT, ...ofQuery('min') },
  max: { ...OPTION, ...AS_DOCUMENT, ...ofQuery('max') },
  collation: { ...OPTION, ...AS_DOCUMENT, ...ofQuery('collation') },
  let: { ...OPTION, ...AS_DOCUMENT, ...ofQuery('let') },
  comment: { ...OPTION, ...AS_VALUE, ...ofQuery('comment') },
  arrayFilters: { ...OPTION, ...AS_LIST, ...ofUpdate('arrayFilters') },
  updateHint: { ...OPTION, ...AS_DOCUMENT, ...ofUpdate('hint') },
  writeLet: { ...OPTION, ...AS_DOCUMENT, cases: 'no others', ...ofBulk('let') },
  writeComment: { ...OPTION, ...AS_VALUE, cases: 'no others', ...ofBulk('comment') },

  offset: { ...ACCESS, argument: 'each key', decode: '{raw}[{key}]' },
  property: { ...ACCESS, argument: 'each key', readsPackedArray: false, decode: '{raw}->{{key}}' },
  iteratorTwice: {
    ...ACCESS,
    argument: 'iteration',
    decode: 'secondPass({raw}->getIterator())',
    rules: ['decode/element/again'],
  },
  has: { ...ACCESS, argument: 'one key', decode: '{raw}->has({key})' },
  offsetOr: { ...ACCESS, argument: 'one key', decode: "{raw}[{key}] ?? 'absent'" },
  propertyOr: { ...ACCESS, argument: 'one key', readsPackedArray: false, decode: "{raw}->{{key}} ?? 'absent'" },
  offsetSet: { ...WRITE, decode: '{raw}[{key}] = 2' },
  offsetUnset: { ...WRITE, decode: 'unset({raw}[{key}])' },

  packedArray: {
    ...IN_PROCESS,
    ...ENCODES,
    entryPoint: 'document',
    feature: 'packed-array-from-php',
    since: 3,
    cases: 'lists',
    argument: 'list',
    encode: 'PackedArray::fromPHP({value})',
  },
  resave: { ...RESAVE, entryPoint: 'function', cases: 'no others', encode: 'fromPHP(toPHP({bson}))' },
  documentResave: {
    ...RESAVE,
    entryPoint: 'document',
    cases: 'no others',
    encode: 'Document::fromPHP(Document::fromBSON({bson})->toPHP())',
  },
} as const satisfies Record<string, Call>;
