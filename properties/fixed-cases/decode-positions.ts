import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { isCursor } from '../../vectors/calls.js';
import { INVALID_ARGUMENT, type Outcome } from '../../vectors/exchange.js';
import { pclassEntry } from '../../vectors/pclass.js';
import { array, entryAt, hooked, list, stdClass, withEntry, withoutKey } from '../../vectors/value.js';
import type { ArrayValue, Damaged, Entry, ObjectValue, Value } from '../../vectors/value.js';
import type { Vector } from '../../vectors/vector.js';
import { decoding } from '../cases/case.js';
import { fieldPathsOf } from '../cases/field-paths.js';
import type { Limits } from '../cases/marks/marks.js';
import { bundlesOf } from './bundles.js';
import { EACH_ENTRY_POINT, NO_OTHER_CALL, type FixedCase } from './fixed-case.js';

interface Position {
  /** The field path to it. */
  readonly path: string;
  readonly inBson: (value: Value) => ObjectValue;
  /** What that decodes to, if not to the same tree. */
  readonly inPhp?: (value: Value) => Value;
}

const MARK = pclassEntry('OurClass');

const POSITIONS: Readonly<Record<string, Position>> = {
  'in a field': { path: 'f', inBson: (value) => stdClass([['f', value]]) },
  'in a list': { path: 'f.$', inBson: (value) => stdClass([['f', list([value])]]) },
  'in a hook': {
    path: 'f',
    inBson: (value) => stdClass([MARK, ['f', value]]),
    inPhp: (value) => hooked('OurClass', array([MARK, ['f', value]])),
  },
  'under an empty key': { path: '$', inBson: (value) => stdClass([['', value]]) },
};

interface DecodedTopic {
  readonly vector: Vector;
  readonly document: ObjectValue | Damaged;
  readonly typeMap: ArrayValue;
}

/** Undefined where moving the document would change what the vector says. */
function subjectOf(vector: Vector): DecodedTopic | undefined {
  const { request, expected } = vector;
  if (request.op !== 'decode' || request.as || request.steps || request.key !== undefined) return undefined;
  const { typeMap } = request;
  const document = readBsonOrDamage(request.bson);
  const isAboutTheTypeMap = expected.some(
    (outcome) => outcome.kind === 'error' && outcome.className === INVALID_ARGUMENT,
  );
  const isUnusual = (entry: Entry): boolean => entry[1].kind === 'null' || !!entry[1].reference;
  // No field path can give a document the default back.
  const takesOverRoot = entryAt(typeMap, 'document') && !entryAt(typeMap, 'root');
  if (isAboutTheTypeMap || takesOverRoot || [...typeMap.entries, ...fieldPathsOf(typeMap)].some(isUnusual))
    return undefined;
  return document.kind === 'damaged' && document.flaw === 'frame' ? undefined : { vector, document, typeMap };
}

/** The same mappings for the document once it stands at `path`. */
function movedTo(path: string, typeMap: ArrayValue): ArrayValue {
  const root = entryAt(typeMap, 'root');
  const paths = [
    ...(root ? [[path, root[1]] as const] : []),
    ...fieldPathsOf(typeMap).map(([inner, mapping]): Entry => [`${path}.${inner}`, mapping]),
  ];
  return paths.length > 0 ? withEntry(withoutKey(typeMap, 'root'), 'fieldPaths', array(paths)) : typeMap;
}

/** Each vector in each position. What it expects there follows from what it expects at the root. */
export function* decodePositions(vectors: readonly Vector[], limits: Limits): Generator<FixedCase> {
  const subjects = vectors.flatMap((vector) => subjectOf(vector) ?? []);
  for (const { vector, document, typeMap } of subjects) {
    for (const [form, { path, inBson, inPhp = inBson }] of Object.entries(POSITIONS)) {
      if (form === 'in a list' && entryAt(typeMap, 'array')) continue;
      const expected = vector.expected.map((outcome): Outcome =>
        outcome.kind === 'value' ? { kind: 'value', value: inPhp(outcome.value) } : outcome,
      );
      const testCase = decoding(inBson(document), movedTo(path, typeMap));
      const takes = typeMap.entries.length > 0 && form === 'in a list' ? EACH_ENTRY_POINT : NO_OTHER_CALL;
      yield { id: `${vector.id} ${form}`, rule: vector.rule, testCase, expected, int64: vector.int64, takes };
    }
    if (document.kind !== 'damaged' || typeMap.entries.length > 0) continue;
    const testCase = { ...decoding(document), steps: { before: [stdClass([['b', list([])]])] } };
    yield {
      id: `${vector.id} after a sound one`,
      rule: 'decode/cursor/no-half',
      testCase,
      expected: vector.expected,
      takes: isCursor,
    };
  }

  const isAlwaysRead = ({ vector, typeMap }: DecodedTopic): boolean =>
    typeMap.entries.length === 0 && vector.expected.length === 1 && vector.expected[0].kind === 'value';
  for (const [topic, members] of bundlesOf(subjects.filter(isAlwaysRead), limits)) {
    const document = stdClass(members.map(([key, subject]) => [key, subject.document]));
    const value = stdClass(
      members.map(([key, { vector }]) => [key, (vector.expected[0] as Outcome & { kind: 'value' }).value]),
    );
    for (const [form, { inBson, inPhp = inBson }] of Object.entries(POSITIONS)) {
      const expected = [{ kind: 'value', value: inPhp(value) }] as const;
      yield {
        id: `${topic}/several ${form}`,
        testCase: decoding(inBson(document)),
        expected,
        takes: EACH_ENTRY_POINT,
      };
    }
  }
}
