import { ClassTable } from '../../vectors/class-table.js';
import { thrown, type Int64Mode, type Outcome, type Request } from '../../vectors/exchange.js';
import { messageOf } from '../../vectors/input-error.js';
import type { Feature } from '../../vectors/rules.js';
import type { ArrayValue, Value } from '../../vectors/value.js';
import type { Answer, Implementation } from './implementation.js';

/** A JavaScript implementation. It throws to refuse; the error's `phpClass`, or else its `name`, is judged. */
export interface Codec {
  readonly name: string;
  readonly version: string;
  readonly features: readonly Feature[];
  /** Default `int`. */
  readonly int64?: Int64Mode;
  start?(classes: ClassTable): void;
  encode?(value: Value): Uint8Array | Promise<Uint8Array>;
  decode?(bytes: Uint8Array, typeMap: ArrayValue, as?: 'packedArray'): Value | Promise<Value>;
}

/** Thrown by a `Codec` that can't build an input. Counted and shown, never a pass. */
export class Skip extends Error {
  override readonly name = 'Skip';
}

export function inProcess(codec: Codec): Implementation {
  const { name, version, features, int64 = 'int' } = codec;
  return {
    start(classes) {
      codec.start?.(new ClassTable(classes.filter(({ needs }) => !needs || features.includes(needs))));
      return Promise.resolve({ name, version, features, int64 });
    },
    answer: (request) => call(codec, request).catch(answerOfError),
    stop: () => Promise.resolve(),
  };
}

async function call(codec: Codec, request: Request): Promise<Answer> {
  if (request.op === 'encode' && codec.encode) {
    const bytes: unknown = await codec.encode(request.value);
    return bytes instanceof Uint8Array
      ? { kind: 'bson', bson: Buffer.from(bytes) }
      : misuse('encode() must return a Uint8Array');
  }
  if (request.op === 'decode' && codec.decode) {
    // A copy: a codec that writes to its input must not change the case.
    const value = (await codec.decode(Buffer.from(request.bson), request.typeMap, request.as)) as Partial<Value> | null;
    return value?.kind ? { kind: 'value', value: value as Value } : misuse('decode() must return a Value');
  }
  return misuse(`it declares ${request.op} and has no such method`);
}

function misuse(message: string): Answer {
  return { kind: 'breakdown', cause: 'protocol', message };
}

function answerOfError(error: unknown): Answer {
  return error instanceof Skip ? { kind: 'skip', reason: error.message } : outcomeOfError(error);
}

export function outcomeOfError(error: unknown): Outcome {
  const className = error instanceof Error ? ((error as { phpClass?: string }).phpClass ?? error.name) : typeof error;
  return thrown(className, messageOf(error));
}
