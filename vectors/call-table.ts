import type { Asking, Call, DriverOperation, ReplyShape, Wire } from './call-row.js';

// The calls by which a request can reach an implementation. The plainest of each entry point comes first.

const SET = "['$set' => ['a' => 1]]";
const DOCUMENT_RULE = 'encode/filter/document';
const OPTION_RULE = 'encode/option/value';

const IN_PROCESS = { like: null, wire: null, rules: [] } as const;
const BOTH_WAYS = { ...IN_PROCESS, feature: null, argument: 'anything', readsPackedArray: true } as const;
const ENCODES = { decode: null, readsPackedArray: false } as const;

const ELEMENT = { ...IN_PROCESS, entryPoint: 'element', encode: null, readsPackedArray: true } as const;
const READ = { ...ELEMENT, feature: null, cases: 'all' } as const;
const ACCESS = { ...ELEMENT, feature: 'element-access', cases: 'all' } as const;
const WRITE = { ...ELEMENT, feature: 'element-write', cases: 'no others', argument: 'write' } as const;
const RESAVE = { ...IN_PROCESS, ...ENCODES, feature: 'resave', argument: 'resaved bytes' } as const;

const CURSOR = {
  like: null,
  entryPoint: 'cursor',
  encode: null,
  argument: 'cursor',
  readsPackedArray: false,
  rules: [],
} as const;
const SENT = { ...ENCODES, like: null, feature: null, cases: 'in turn', rules: [] } as const;
const FILTER = { ...SENT, argument: 'document', rules: [DOCUMENT_RULE] } as const;
const OPTION = {
  ...ENCODES,
  like: null,
  entryPoint: 'option',
  feature: null,
  cases: 'option in turn',
} as const;

const AS_DOCUMENT = { argument: 'document', rules: [OPTION_RULE, DOCUMENT_RULE] } as const;
const AS_VALUE = { argument: 'wrapped value', rules: [OPTION_RULE] } as const;
const AS_LIST = { argument: 'wrapped list', rules: [OPTION_RULE] } as const;

const EACH_RULE = { ...ENCODES, cases: 'each rule' } as const;
const WRITE_OPTION = { ...EACH_RULE, ...AS_DOCUMENT, entryPoint: 'option', feature: 'write-options' } as const;

const IN_COMMAND = { ...EACH_RULE, entryPoint: 'bulk-command', feature: null, rules: [] } as const;
const COMMAND_OPERATORS = { ...IN_COMMAND, like: 'update', argument: 'operators' } as const;
const COMMAND_FILTER = { ...IN_COMMAND, like: null, argument: 'document', rules: [DOCUMENT_RULE] } as const;
const COMMAND_COLLATION = { ...IN_COMMAND, ...AS_DOCUMENT, like: 'collation' } as const;
const COMMAND_HINT = { ...IN_COMMAND, ...AS_DOCUMENT, like: 'hint', argument: 'strict document' } as const;
const COMMAND_SORT = { ...IN_COMMAND, ...AS_DOCUMENT, like: 'sort' } as const;
const COMMAND_ARRAY_FILTERS = { ...IN_COMMAND, ...AS_LIST, like: 'arrayFilters' } as const;

const REPLY = {
  entryPoint: 'reply',
  cases: 'each rule',
  like: 'upsertedId',
  encode: null,
  argument: 'reply',
  readsPackedArray: false,
  rules: ['decode/reply/default'],
} as const;

const ASKED = { ...ELEMENT, cases: 'no others' } as const;
const OF_ITERATOR = { ...ASKED, feature: 'iterator-methods', argument: 'whole' } as const;
const ISSET = { ...ASKED, feature: 'element-isset', argument: 'one key' } as const;
const INDIRECT_WRITE = { ...ASKED, feature: 'indirect-write', argument: 'write' } as const;

interface Sending {
  readonly encode: string;
  readonly wire: Wire;
}

const sent = (sentBy: DriverOperation, encode: string, path: string): Sending => ({ encode, wire: { sentBy, path } });
const bulk = (method: string, path: string): Sending => sent('BulkWrite', `$bulk->${method}`, path);

const ofQuery = (name: string): Sending => sent('Query', `new Query({filter}, ['${name}' => {value}])`, name);
const ofBulk = (name: string): Sending => sent('BulkWrite', `new BulkWrite(['${name}' => {value}])`, name);
const ofUpdate = (name: string): Sending =>
  bulk(`update({filter}, ${SET}, ['${name}' => {value}])`, `updates.0.${name}`);
const ofDelete = (name: string): Sending => bulk(`delete({filter}, ['${name}' => {value}])`, `deletes.0.${name}`);

/** What each method of a BulkWriteCommand takes before its options. */
const LEADING_ARGUMENTS = {
  replaceOne: "{filter}, ['a' => 1]",
  updateOne: `{filter}, ${SET}`,
  updateMany: `{filter}, ${SET}`,
  deleteOne: '{filter}',
  deleteMany: '{filter}',
};
type WriteMethod = keyof typeof LEADING_ARGUMENTS;

const operation = (method: WriteMethod | 'insertOne', rest: string, field: string): Sending =>
  sent('BulkWriteCommand', `$bulk->${method}('{database}.c', ${rest})`, `ops.0.${field}`);
const filterOf = (method: WriteMethod): Sending =>
  operation(method, LEADING_ARGUMENTS[method].replace('{filter}', '{value}'), 'filter');
const changeOf = (method: WriteMethod): Sending => operation(method, '{filter}, {value}', 'updateMods');
const optionOf = (method: WriteMethod, name: string): Sending =>
  operation(method, `${LEADING_ARGUMENTS[method]}, ['${name}' => {value}]`, name);
const ofBulkCommand = (name: string): Sending =>
  sent('BulkWriteCommand', `new BulkWriteCommand(['${name}' => {value}])`, name);

const WRITE_ERROR = { code: 121, errmsg: 'The case', errInfo: '{bson}' };
const CONCERN_ERROR = { code: 64, errmsg: 'The case', errInfo: '{bson}' };
const FAILED = { ok: 0, code: 8, errmsg: 'The case', a: '{bson}' };

export const BULK_COMMAND_REPLY = {
  ok: 1,
  cursor: { id: 0n, ns: 'admin.$cmd.bulkWrite', firstBatch: [] },
  ...{ nErrors: 0, nInserted: 0, nUpserted: 0, nMatched: 0, nModified: 0, nDeleted: 0 },
};

const read = (askedBy: Asking, decode: string, reply: ReplyShape): { decode: string; wire: Wire } => ({
  decode,
  wire: { askedBy, reply },
});

export const CALLS = {
  function: {
    ...BOTH_WAYS,
    entryPoint: 'function',
    cases: 'all',
    encode: 'fromPHP({value})',
    decode: 'toPHP({bson}, {typeMap})',
  },
  resave: { ...RESAVE, entryPoint: 'function', cases: 'no others', encode: 'fromPHP(toPHP({bson}))' },

  document: {
    ...BOTH_WAYS,
    entryPoint: 'document',
    cases: 'all',
    encode: 'Document::fromPHP({value})',
    decode: '{raw}->toPHP({typeMap})',
  },
  packedArray: {
    ...IN_PROCESS,
    ...ENCODES,
    entryPoint: 'document',
    feature: 'packed-array-from-php',
    cases: 'lists',
    argument: 'list',
    encode: 'PackedArray::fromPHP({value})',
  },
  documentResave: {
    ...RESAVE,
    entryPoint: 'document',
    cases: 'no others',
    encode: 'Document::fromPHP(Document::fromBSON({bson})->toPHP())',
  },

  get: { ...READ, argument: 'each key', decode: '{raw}->get({key})' },
  iterator: { ...READ, argument: 'iteration', decode: '{raw}->getIterator()' },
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
  offsetIsset: { ...ISSET, decode: 'isset({raw}[{key}])' },
  propertyIsset: { ...ISSET, like: 'offsetIsset', readsPackedArray: false, decode: 'isset({raw}->{{key}})' },
  iteratorByHand: { ...OF_ITERATOR, cases: 'each rule', argument: 'iteration', decode: 'byHand({raw}->getIterator())' },
  iteratorKeys: { ...OF_ITERATOR, rules: ['decode/element/keys'], decode: 'keysByHand({raw}->getIterator())' },
  keyPastEnd: {
    ...OF_ITERATOR,
    rules: ['decode/element/past-the-end'],
    decode: 'pastTheEnd({raw}->getIterator())->key()',
  },
  currentPastEnd: {
    ...OF_ITERATOR,
    like: 'keyPastEnd',
    rules: ['decode/element/past-the-end'],
    decode: 'pastTheEnd({raw}->getIterator())->current()',
  },
  propertySet: { ...INDIRECT_WRITE, like: 'offsetSet', readsPackedArray: false, decode: '{raw}->{{key}} = 2' },
  propertyUnset: { ...INDIRECT_WRITE, like: 'offsetUnset', readsPackedArray: false, decode: 'unset({raw}->{{key}})' },
  nestedSet: { ...INDIRECT_WRITE, decode: '{raw}[{key}][{key}] = 2' },
  nestedAppend: { ...INDIRECT_WRITE, rules: ['decode/element/nested-append'], decode: '{raw}[][{key}] = 2' },
  scope: {
    ...ASKED,
    feature: 'element-scope',
    argument: 'whole',
    rules: ['decode/element/scope'],
    decode: "{raw}->get('a')->getScope()",
  },

  cursor: {
    ...CURSOR,
    feature: null,
    cases: 'all',
    decode: "$manager->executeQuery('{database}.c', new Query([]))",
    wire: { cursorOf: 'Query' },
  },
  commandCursor: {
    ...CURSOR,
    feature: null,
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
  updateMulti: {
    ...EACH_RULE,
    entryPoint: 'update',
    feature: 'write-options',
    like: 'update',
    argument: 'operators',
    rules: [],
    ...bulk("update({filter}, {value}, ['multi' => true])", 'updates.0.u'),
  },
  query: { ...FILTER, entryPoint: 'query', argument: 'query', ...sent('Query', 'new Query({value})', 'filter') },
  command: { ...SENT, entryPoint: 'command', argument: 'command', ...sent('Command', 'new Command({value})', '') },
  delete: { ...FILTER, entryPoint: 'delete', ...bulk('delete({value})', 'deletes.0.q') },
  deleteLimit: {
    ...FILTER,
    ...EACH_RULE,
    entryPoint: 'delete',
    feature: 'write-options',
    ...bulk("delete({value}, ['limit' => true])", 'deletes.0.q'),
  },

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
  updateCollation: { ...WRITE_OPTION, like: 'collation', ...ofUpdate('collation') },
  updateSort: { ...WRITE_OPTION, feature: 'update-sort', like: 'sort', ...ofUpdate('sort') },
  deleteCollation: { ...WRITE_OPTION, like: 'collation', ...ofDelete('collation') },
  deleteHint: { ...WRITE_OPTION, like: 'hint', ...ofDelete('hint') },

  insertOne: { ...IN_COMMAND, like: 'insert', argument: 'insertion', ...operation('insertOne', '{value}', 'document') },
  replaceOne: { ...IN_COMMAND, like: 'update', argument: 'replacement', ...changeOf('replaceOne') },
  replaceOneFilter: { ...COMMAND_FILTER, ...filterOf('replaceOne') },
  replaceOneCollation: { ...COMMAND_COLLATION, ...optionOf('replaceOne', 'collation') },
  replaceOneHint: { ...COMMAND_HINT, ...optionOf('replaceOne', 'hint') },
  replaceOneSort: { ...COMMAND_SORT, ...optionOf('replaceOne', 'sort') },
  updateOne: { ...COMMAND_OPERATORS, ...changeOf('updateOne') },
  updateOneFilter: { ...COMMAND_FILTER, ...filterOf('updateOne') },
  updateOneCollation: { ...COMMAND_COLLATION, ...optionOf('updateOne', 'collation') },
  updateOneHint: { ...COMMAND_HINT, ...optionOf('updateOne', 'hint') },
  updateOneSort: { ...COMMAND_SORT, ...optionOf('updateOne', 'sort') },
  updateOneArrayFilters: { ...COMMAND_ARRAY_FILTERS, ...optionOf('updateOne', 'arrayFilters') },
  updateMany: { ...COMMAND_OPERATORS, ...changeOf('updateMany') },
  updateManyFilter: { ...COMMAND_FILTER, ...filterOf('updateMany') },
  updateManyCollation: { ...COMMAND_COLLATION, ...optionOf('updateMany', 'collation') },
  updateManyHint: { ...COMMAND_HINT, ...optionOf('updateMany', 'hint') },
  updateManyArrayFilters: { ...COMMAND_ARRAY_FILTERS, ...optionOf('updateMany', 'arrayFilters') },
  deleteOne: { ...COMMAND_FILTER, ...filterOf('deleteOne') },
  deleteOneCollation: { ...COMMAND_COLLATION, ...optionOf('deleteOne', 'collation') },
  deleteOneHint: { ...COMMAND_HINT, ...optionOf('deleteOne', 'hint') },
  deleteMany: { ...COMMAND_FILTER, ...filterOf('deleteMany') },
  deleteManyCollation: { ...COMMAND_COLLATION, ...optionOf('deleteMany', 'collation') },
  deleteManyHint: { ...COMMAND_HINT, ...optionOf('deleteMany', 'hint') },
  bulkCommandLet: { ...IN_COMMAND, ...AS_DOCUMENT, like: 'writeLet', ...ofBulkCommand('let') },
  bulkCommandComment: { ...IN_COMMAND, ...AS_VALUE, like: 'writeComment', ...ofBulkCommand('comment') },

  upsertedId: {
    ...REPLY,
    feature: null,
    like: null,
    ...read('upsertResult', '$result->getUpsertedIds()[0]', {
      ok: 1,
      n: 1,
      nModified: 0,
      upserted: [{ index: 0, _id: '{bson}' }],
    }),
  },
  writeErrorInfo: {
    ...REPLY,
    feature: null,
    ...read('upsertResult', '$result->getWriteErrors()[0]->getInfo()', {
      ok: 1,
      n: 0,
      nModified: 0,
      writeErrors: [{ index: 0, ...WRITE_ERROR }],
    }),
  },
  concernErrorInfo: {
    ...REPLY,
    feature: null,
    ...read('upsertResult', '$result->getWriteConcernError()->getInfo()', {
      ok: 1,
      n: 1,
      nModified: 1,
      writeConcernError: CONCERN_ERROR,
    }),
  },
  resultDocument: {
    ...REPLY,
    feature: null,
    ...read('commandException', '$exception->getResultDocument()->a', FAILED),
  },
  errorReply: {
    ...REPLY,
    feature: 'error-replies',
    ...read('upsertResult', '$result->getErrorReplies()[0]->a', FAILED),
  },
  startedCommand: {
    ...REPLY,
    feature: 'monitoring',
    argument: 'own command',
    ...read('startedEvent', '$startedEvent->getCommand()->a', { ok: 1 }),
  },
  succeededReply: {
    ...REPLY,
    feature: 'monitoring',
    ...read('finishedEvent', '$succeededEvent->getReply()->a', { ok: 1, a: '{bson}' }),
  },
  failedReply: { ...REPLY, feature: 'monitoring', ...read('finishedEvent', '$failedEvent->getReply()->a', FAILED) },
  bulkCommandErrorInfo: {
    ...REPLY,
    feature: 'bulk-command',
    ...read('bulkCommandException', '$exception->getWriteErrors()[0]->getInfo()', {
      ...BULK_COMMAND_REPLY,
      nErrors: 1,
      cursor: { ...BULK_COMMAND_REPLY.cursor, firstBatch: [{ ok: 0, idx: 0, ...WRITE_ERROR }] },
    }),
  },
  bulkCommandConcernInfo: {
    ...REPLY,
    feature: 'bulk-command',
    ...read('bulkCommandException', '$exception->getWriteConcernErrors()[0]->getInfo()', {
      ...BULK_COMMAND_REPLY,
      writeConcernError: CONCERN_ERROR,
    }),
  },
} as const satisfies Record<string, Call>;
