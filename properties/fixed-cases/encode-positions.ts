import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { bsonHex, writeBson } from '../../vectors/bson/write-bson.js';
import { callOf, takesWrapped } from '../../vectors/calls.js';
import type { Outcome } from '../../vectors/exchange.js';
import { pclassEntry } from '../../vectors/pclass.js';
import { hasTag } from '../../vectors/rules.js';
import { array, hooked, list, soleField, stdClass, valuesOf, type Entry, type Value } from '../../vectors/value.js';
import type { Vector } from '../../vectors/vector.js';
import { encoding } from '../cases/case.js';
import { isDocument } from '../cases/marks/write-marks.js';
import type { Limits } from '../cases/marks/marks.js';
import { bundlesOf } from './bundles.js';
import { EACH_ENTRY_POINT, EVERY_CALL, NO_OTHER_CALL, type FixedCase } from './fixed-case.js';

type Wrapper = (fields: readonly Entry[]) => Value;

const inField = (value: Value): Entry[] => [['a', value]];
const firstUnnamed = (fields: readonly Entry[]): Entry[] =>
  fields.map(([key, value], index) => [index ? key : '', value]);
const asList: Wrapper = (fields) => list(fields.map(([, value]) => value));
const nested =
  (place: Wrapper): Wrapper =>
  (fields) =>
    stdClass(inField(place(fields)));
const nestedInPhp =
  (place: Wrapper): Wrapper =>
  (fields) =>
    array(inField(place(fields)));
const inHook =
  (className: string): Wrapper =>
  (fields) =>
    hooked(className, array(fields));

/** Where fields can stand in PHP, and where they then stand in the BSON. */
const POSITIONS: Readonly<Record<string, readonly [inPhp: Wrapper, inBson: Wrapper]>> = {
  'in a list': [nestedInPhp(asList), nested(asList)],
  'in an object': [nestedInPhp(stdClass), nested(stdClass)],
  'in a hook': [nestedInPhp(inHook('SuiteWriter')), nested(stdClass)],
  'in a root Persistable': [inHook('OurClass'), (fields): Value => stdClass([pclassEntry('OurClass'), ...fields])],
  'under an empty key': [
    (fields): Value => array([['', array(firstUnnamed(fields))]]),
    (fields): Value => stdClass([['', stdClass(firstUnnamed(fields))]]),
  ],
};

/** What a vector is about, and what it says that this is written as. */
interface EncodedTopic {
  readonly vector: Vector;
  readonly value: Value;
  readonly written: readonly (Value | Outcome)[];
}

const isRefusal = (written: Value | Outcome): written is Outcome => written.kind === 'error';

/** The one field of the vector's array, or else all of its value. */
function subjectOf(vector: Vector, limits: Limits): EncodedTopic | undefined {
  if (vector.request.op !== 'encode') return undefined;
  const root = vector.request.value;
  const field = hasTag(vector.rule, 'key') ? undefined : soleField(root);
  const written = vector.expected.map((outcome) => {
    const tree = outcome.kind === 'bson' ? readBsonOrDamage(outcome.bson) : outcome;
    if (tree.kind !== 'object') return tree.kind === 'error' ? tree : undefined;
    return field ? valuesOf(tree)[0] : isDocument(root, { limits }) ? tree : array(tree.entries);
  });
  return written.every((each) => each !== undefined) ? { vector, value: field ?? root, written } : undefined;
}

/** Each vector in each position. What it expects there follows from what it expects where it stands. */
export function* encodePositions(vectors: readonly Vector[], limits: Limits): Generator<FixedCase> {
  const subjects = vectors.flatMap((vector) => subjectOf(vector, limits) ?? []);
  const refusing = new Set<string>();
  for (const { vector, value, written } of subjects) {
    // A refusal can't share a case with others, as the rest do below. So the first of each rule goes by itself.
    const isFirstRefusal = written.every(isRefusal) && !refusing.has(vector.rule);
    if (isFirstRefusal) refusing.add(vector.rule);
    const placed = (
      form: string,
      inPhp: Value,
      inBson: (tree: Value) => Value,
      takes: FixedCase['takes'],
    ): FixedCase => ({
      id: `${vector.id} ${form}`,
      rule: vector.rule,
      testCase: encoding(inPhp),
      expected: written.map((each) => (isRefusal(each) ? each : { kind: 'bson', bson: writeBson(inBson(each)) })),
      takes,
    });
    for (const [form, [inPhp, inBson]] of Object.entries(POSITIONS)) {
      const takes = isFirstRefusal && /hook|list/.test(form) ? EACH_ENTRY_POINT : NO_OTHER_CALL;
      yield placed(form, inPhp(inField(value)), (tree) => inBson(inField(tree)), takes);
    }
    const isRoot = vector.request.op === 'encode' && vector.request.value === value;
    if (!isRoot && value.kind === 'object' && !hasTag(vector.rule, 'nested'))
      yield placed('at the root', value, (tree) => tree, NO_OTHER_CALL);
  }

  const isAlwaysWritten = ({ written }: EncodedTopic): boolean => written.length === 1 && !written.some(isRefusal);
  for (const [topic, members] of bundlesOf(subjects.filter(isAlwaysWritten), limits)) {
    const fields = members.map(([key, { value }]): Entry => [key, value]);
    const written = members.map(([key, subject]): Entry => [key, subject.written[0] as Value]);
    const raw: Value = { kind: 'document', hex: bsonHex(stdClass(written)) };
    const forms: (readonly [string, Value, Value])[] = [
      ...Object.entries(POSITIONS).map(([form, [inPhp, inBson]]) => [form, inPhp(fields), inBson(written)] as const),
      ['in a root list', asList(fields), asList(written)],
      ['in a root Document', raw, raw],
      ['in a Document', array(inField(raw)), stdClass(inField(raw))],
    ];
    for (const [form, value, tree] of forms) {
      const takes: FixedCase['takes'] = (via) =>
        EACH_ENTRY_POINT(via) ||
        (callOf(via).cases === 'lists' && form === 'in a root list') ||
        (form === 'in a list' && takesWrapped(via) && EVERY_CALL(via));
      yield {
        id: `${topic}/several ${form}`,
        testCase: encoding(value),
        expected: [{ kind: 'bson', bson: writeBson(tree) }],
        takes,
      };
    }
  }
}
