import type { ClassTable } from '../../../vectors/class-table.js';
import { thrown, type Int64Mode, type Outcome, type Request } from '../../../vectors/exchange.js';
import { fieldPathsOf } from '../../cases/field-paths.js';
import type { Marks } from '../../cases/marks.js';
import { outcomeOfError } from '../../implementations/in-process.js';
import { ReferenceCodec, type ReferenceOptions } from '../../implementations/reference.js';
import { findMismatch } from './mismatch.js';

/** Past its usual limit, so that it can say what an implementation with a higher one must give. */
const ORACLE_DEPTH = 500;

/** Says what is right for any case: the reference's outcome, and each alternative that the design accepts. */
export class Oracle {
  readonly #usual: ReferenceCodec;
  readonly #nullIsDefault: ReferenceCodec;
  readonly #withInt64Objects: ReferenceCodec;

  constructor(classes: ClassTable, int64: Int64Mode) {
    const codec = (options: ReferenceOptions): ReferenceCodec =>
      new ReferenceCodec({ int64, maxDepth: ORACLE_DEPTH, ...options }, classes);
    this.#usual = codec({});
    this.#nullIsDefault = codec({ nullFieldPath: 'default' });
    this.#withInt64Objects = codec({ int64: 'object' });
  }

  accepted(request: Request, marks: Marks): Outcome[] {
    const outcomes = [run(this.#usual, request)];
    const hasNullPath =
      request.op === 'decode' && fieldPathsOf(request.typeMap).some((path) => path[1].kind === 'null');
    if (hasNullPath) outcomes.push(run(this.#nullIsDefault, request));
    // PackedArray has no function form, so it may give Int64 objects beside a toPHP() that gives ints.
    const hasOnlyClassForm = request.op === 'decode' ? request.as : request.value.kind === 'packedArray';
    if (hasOnlyClassForm) outcomes.push(run(this.#withInt64Objects, request));
    for (const exception of marks.tolerated) outcomes.push(thrown(exception));
    if (outcomes[0]?.kind === 'error')
      for (const exception of marks.refusals.values()) outcomes.push(thrown(exception));
    if (outcomes.length === 1) return outcomes;
    return outcomes.filter(
      (outcome, index) => index === 0 || findMismatch(outcomes.slice(0, index), outcome, new Set()),
    );
  }
}

function run(codec: ReferenceCodec, request: Request): Outcome {
  try {
    if (request.op === 'decode')
      return { kind: 'value', value: codec.decode(request.bson, request.typeMap, request.as) };
    const bytes = codec.encode(request.value);
    return { kind: 'bson', bson: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) };
  } catch (error) {
    const outcome = outcomeOfError(error);
    // Only the class is judged, so the reference's wording is not held up as expected.
    if (outcome.kind === 'error' && error instanceof Error && 'phpClass' in error) return thrown(outcome.className);
    throw error;
  }
}
