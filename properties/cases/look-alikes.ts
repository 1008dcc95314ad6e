import { array, bool, int, list, NULL, stdClass, string, type Entry, type Value } from '../../vectors/value.js';

// Keys and strings that mean something to MongoDB, to Extended JSON or to an ORM. In a conversion they mean nothing.

const HEX_ID = '507f1f77bcf86cd799439011';
const ID: Value = { kind: 'objectId', hex: HEX_ID };
const ISO_DATE = '2020-01-02T03:04:05.678Z';
const fields = (object: Record<string, Value>): Value => array(Object.entries(object));

const SPARSE = array([
  ['0', int(1)],
  ['2', int(2)],
]);
const SHAPES = [SPARSE, list([]), stdClass([]), stdClass([['0', int(1)]])];
const IDS = [string(HEX_ID), ID, NULL, int(0)];

/** Each key with the values that would tempt a driver to change it, or them. */
const TEMPTATIONS: readonly (readonly [keys: string, values: readonly Value[]])[] = [
  ['$in $nin $all $and $or $nor $each $set $unset $push $match $elemMatch $not $eq $exists', SHAPES],
  ['pipeline filter query $query sort projection documents cursor', SHAPES],
  ['$oid $id', IDS],
  ['$numberLong $numberInt $numberDouble $numberDecimal', [string('1')]],
  ['$date', [string(ISO_DATE), int(1), fields({ $numberLong: string('1') })]],
  ['$binary', [string('AQ=='), fields({ base64: string('AQ=='), subType: string('00') })]],
  ['$uuid', [string('73ffd264-44b3-4c69-90e8-e7d1dfc035d4')]],
  ['$regex $code $symbol $where $ref $db $type $options', [string('a')]],
  ['$regularExpression', [fields({ pattern: string('a'), options: string('i') })]],
  ['$timestamp', [fields({ t: int(1), i: int(2) })]],
  ['$minKey $maxKey $undefined', [int(1), bool(true)]],
  ['_id id _idx _id_ __id _ID Id user_id _id.a', IDS],
  ['created_at updatedAt date', [string(ISO_DATE), int(1577934245)]],
  ['_class _type __type __t __v class type', [string('OurClass')]],
  ['ok errmsg code $err', [int(0), string('a')]],
];

export const LOOK_ALIKE_KEYS: ReadonlyMap<string, readonly Value[]> = new Map(
  TEMPTATIONS.flatMap(([keys, values]) => keys.split(' ').map((key) => [key, values] as const)),
);

export const LOOK_ALIKE_STRINGS: ReadonlySet<string> = new Set([
  ...[HEX_ID, HEX_ID.toUpperCase(), `ObjectId("${HEX_ID}")`, 'twelve bytes', '73ffd264-44b3-4c69-90e8-e7d1dfc035d4'],
  ...[ISO_DATE, '2020-01-02', '2020-01-02 03:04:05', '/a/i', '$a', '$$NOW', 'function () {}'],
  ...['0', '1', '-1', '007', '1.5', '1e3', '9223372036854775807', 'true', 'false', 'null', 'NULL', 'NaN', 'Infinity'],
  ...['[]', '{}', `{"$oid":"${HEX_ID}"}`, 'a:0:{}', 'N;', 'stdClass', 'array'],
]);

/** Those that take several keys. */
export const LOOK_ALIKE_DOCUMENTS: Readonly<Record<string, readonly Entry[]>> = {
  dbref: Object.entries({ $ref: string('things'), $id: ID }),
  'dbref-with-more': Object.entries({ $id: string(HEX_ID), $ref: string('things'), $db: string('app'), a: NULL }),
  'legacy-binary': Object.entries({ $binary: string('AQ=='), $type: string('00') }),
  'legacy-regex': Object.entries({ $regex: string('a'), $options: string('i') }),
  'legacy-date': Object.entries({ sec: int(1), usec: int(2) }),
  'code-with-scope': Object.entries({ $code: string('a'), $scope: stdClass([]) }),
  'date-time': Object.entries({
    date: string('2020-01-02 03:04:05.000000'),
    timezone_type: int(3),
    timezone: string('UTC'),
  }),
};

/** What other libraries take as a mapping. Here each names a class that does not exist. */
export const LOOK_ALIKE_MAPPINGS =
  'bsonDocument bsonArray document packedArray list assoc map json raw string null default'.split(' ');
