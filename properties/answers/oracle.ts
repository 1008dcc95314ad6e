import { writeBson } from '../../vectors/bson/write-bson.js';
import { readBson } from '../../vectors/bson/read-bson.js';
import type { ClassTable } from '../../vectors/class-table.js';
import {
  INVALID_ARGUMENT,
  thrown,
  type DecodeRequest,
  type Int64Mode,
  type Outcome,
  type Request,
} from '../../vectors/exchange.js';
import { isContainer, withEntries, type Entry, type Value } from '../../vectors/value.js';
import { caseOf } from '../cases/case.js';
import { fieldPathsOf } from '../cases/field-paths.js';
import { recordingHooks } from '../implementations/declared-classes.js';
import { outcomeOfError } from '../implementations/in-process.js';
import { outcomeOfForm } from '../implementations/reference-forms.js';
import { ReferenceCodec, type ReferenceOptions } from '../implementations/reference.js';
import type { Marks } from '../cases/marks/marks.js';
import { findMismatch } from './mismatch.js';

/** Past its usual limit, so that it can say what an implementation with a higher one must give. */
const ORACLE_DEPTH = 500;

/** The other sensible readings of a repeated key: the first field alone, or the last alone. */
const WITHOUT_REPEATS: readonly ((entries: readonly Entry[]) => readonly Entry[])[] = [
  (entries) => entries.filter(([key], index) => entries.findIndex(([other]) => other === key) === index),
  (entries) => entries.filter(([key], index) => entries.findLastIndex(([other]) => other === key) === index),
];

/** Says what is right for any case: the reference's outcome, and each alternative that the design accepts. */
export class Oracle {
  readonly #codecs: Record<Int64Mode, { usual: ReferenceCodec; nullIsDefault: ReferenceCodec }>;

  constructor(classes: ClassTable) {
    const codec = (options: ReferenceOptions): ReferenceCodec =>
      new ReferenceCodec({ maxDepth: ORACLE_DEPTH, ...options }, classes);
    const both = (int64: Int64Mode): { usual: ReferenceCodec; nullIsDefault: ReferenceCodec } => ({
      usual: codec({ int64 }),
      nullIsDefault: codec({ int64, nullFieldPath: 'default' }),
    });
    this.#codecs = { int: both('int'), object: both('object') };
  }

  accepted(request: Request, marks: Marks, int64: Int64Mode): Outcome[] {
    if (request.form) return [outcomeOfForm(caseOf(request)) ?? []].flat();
    // The codec is not told of the call, so it would not refuse this.
    if (marks.refusals.has('encode/packed-array/not-list'))
      return [...new Set([INVALID_ARGUMENT, ...marks.refusals.values()])].map((name) => thrown(name));
    const { usual, nullIsDefault } = this.#codecs[int64];
    const readings =
      request.op === 'decode' && marks.repeating.length > 0 ? [request, ...withoutRepeats(request, marks)] : [request];
    const codecs = [usual];
    if (request.op === 'decode' && fieldPathsOf(request.typeMap).some((path) => path[1].kind === 'null'))
      codecs.push(nullIsDefault);
    // PackedArray has no function form, so it may give Int64 objects beside a toPHP() that gives ints.
    const hasOnlyClassForm = request.op === 'decode' ? request.as : request.value.kind === 'packedArray';
    if (hasOnlyClassForm) codecs[request.op === 'encode' ? 'unshift' : 'push'](this.#codecs.object.usual);
    const outcomes: Outcome[] = [];
    for (const reading of readings) for (const codec of codecs) outcomes.push(run(codec, reading));
    for (const exception of marks.tolerated) outcomes.push(thrown(exception));
    if (outcomes[0]?.kind === 'error')
      for (const exception of marks.refusals.values()) outcomes.push(thrown(exception));
    if (outcomes.length === 1) return outcomes;
    return outcomes.filter(
      (outcome, index) => index === 0 || findMismatch(outcomes.slice(0, index), outcome, new Set()),
    );
  }
}

/** Only where the case is marked: a repeated key in bytes that stay bytes has to stay. */
function withoutRepeats(request: DecodeRequest, { repeating }: Marks): DecodeRequest[] {
  const marked = repeating.map((entries) => writeBson({ kind: 'array', entries }));
  const isMarked = (value: Value): boolean =>
    value.kind === 'object' && marked.some((bytes) => bytes.equals(writeBson(value)));
  return WITHOUT_REPEATS.flatMap((keep) => {
    const reread = (value: Value): Value => {
      if (!isContainer(value)) return value;
      const entries = isMarked(value) ? keep(value.entries) : value.entries;
      return withEntries(
        value,
        entries.map(([key, child]) => [key, reread(child)]),
      );
    };
    try {
      return [{ ...request, bson: writeBson(reread(readBson(request.bson))) }];
    } catch {
      // Corrupt bytes have no other reading.
      return [];
    }
  });
}

function run(codec: ReferenceCodec, request: Request): Outcome {
  const hooks: string[] = [];
  try {
    if (request.op === 'decode') {
      return {
        kind: 'value',
        value: recordingHooks(hooks, () => codec.decode(request.bson, request.typeMap, request.as)),
        hooks,
      };
    }
    const bytes = recordingHooks(hooks, () => codec.encode(request.value));
    return { kind: 'bson', bson: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), hooks };
  } catch (error) {
    const outcome = outcomeOfError(error);
    // Only the class is judged, so the reference's wording is not held up as expected.
    if (outcome.kind === 'error' && error instanceof Error && 'phpClass' in error) return thrown(outcome.className);
    throw error;
  }
}
