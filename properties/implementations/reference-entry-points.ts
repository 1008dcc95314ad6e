import { Cursor, Document, fromPHP, PackedArray, toPHP, type TypeMap } from '../../reference/index.js';
import { BUILT_IN_CLASSES, ClassTable } from '../../vectors/class-table.js';
import { entryPointOf, isCursor, isResave, takes, type Via } from '../../vectors/calls.js';
import type { DecodeRequest, EncodeRequest, Int64Mode, Outcome, Request } from '../../vectors/exchange.js';
import { SUITE_VERSION } from '../../vectors/package-files.js';
import { VALUE_FEATURES } from '../../vectors/rules.js';
import type { ArrayValue, Value } from '../../vectors/value.js';
import { recordingHooks, recordingLateHooks } from './declared-classes.js';
import type { Identity, Implementation } from './implementation.js';
import { outcomeOfError } from './in-process.js';
import { ReferenceValues } from './reference-values.js';
import { ReferenceCodec } from './reference.js';

type Access = (raw: Document | PackedArray, key: string | number) => unknown;

const get: Access = (raw, key) => raw.get(key);
const has: Access = (raw, key) => raw.has(key);
const getOrAbsent: Access = (raw, key) => (raw.has(key) ? raw.get(key) : null) ?? 'absent';

/** JavaScript has one way to reach an element, so the other calls are `get()`. */
const AT_KEY: Partial<Record<Via, Access>> = { has, offsetOr: getOrAbsent, propertyOr: getOrAbsent };

/** The reference at each of its entry points: the functions, `Document`, its elements, and `Cursor`. */
export class ReferenceEntryPoints implements Implementation {
  readonly isReference = true;
  readonly #codecs = { int: new ReferenceCodec(), object: new ReferenceCodec({ int64: 'object' }) };
  #previous: Promise<unknown> = Promise.resolve();
  #values = new ReferenceValues(BUILT_IN_CLASSES);

  /** `int64` picks the primary entry point. */
  constructor(private readonly int64: Int64Mode = 'int') {}

  start(declarations: Parameters<Implementation['start']>[0]): Promise<Identity> {
    const classes = new ClassTable(declarations);
    for (const codec of Object.values(this.#codecs)) codec.start(classes);
    this.#values = new ReferenceValues(classes);
    return Promise.resolve({
      name: 'reference',
      version: SUITE_VERSION,
      features: [
        ...VALUE_FEATURES,
        'effects',
        'function',
        'document',
        'element',
        'cursor',
        ...['packed-array-from-php', 'element-access', 'resave'],
      ],
      int64: this.int64,
      int64At: { function: 'int', document: 'object', element: 'object', cursor: 'int' },
    });
  }

  async answer(request: Request): Promise<Outcome> {
    const hooks: string[] = [];
    try {
      if (request.op === 'decode' && isCursor(request.via))
        return { kind: 'value', value: await this.#inTurn(request, hooks), hooks };
      return { ...recordingHooks(hooks, () => this.#convert(request)), hooks };
    } catch (error) {
      return { ...outcomeOfError(error), hooks };
    }
  }

  stop(): Promise<void> {
    return Promise.resolve();
  }

  #convert(request: Request): Outcome {
    const { via } = request;
    const codec = this.#codecs[via === undefined ? this.int64 : entryPointOf(via) === 'function' ? 'int' : 'object'];
    if (request.op === 'encode') return { kind: 'bson', bson: Buffer.from(this.#written(request, codec)) };
    const { bson, typeMap, as, key } = request;
    if (!via || entryPointOf(via) !== 'element') return { kind: 'value', value: codec.decode(bson, typeMap, as) };
    const raw = (as ? PackedArray : Document).fromBSON(bson);
    const element = key === undefined ? raw : (AT_KEY[via] ?? get)(raw, key);
    return { kind: 'value', value: this.#values.describeElements(element, !takes(via, 'iteration')) };
  }

  #written({ via, value }: EncodeRequest, codec: ReferenceCodec): Uint8Array {
    const options = { classes: this.#values.registry, int64: codec.int64 };
    if (takes(via, 'list')) return PackedArray.fromPHP(this.#values.build(value) as unknown[], options).bytes;
    if (!isResave(via) || value.kind !== 'document') return codec.encode(value);
    return fromPHP(toPHP(Buffer.from(value.hex, 'hex'), {}, options), options);
  }

  /** One cursor at a time, or their hooks would be noted together. */
  #inTurn(request: DecodeRequest, hooks: string[]): Promise<Value> {
    const reading = this.#previous.then(() => recordingLateHooks(hooks, () => this.#lastOfCursor(request)));
    this.#previous = reading.catch(() => undefined);
    return reading;
  }

  async #lastOfCursor({ bson, typeMap, steps }: DecodeRequest): Promise<Value> {
    const documents = [...(steps?.before ?? []), bson];
    const stream = (steps?.batched ? documents : [Buffer.concat(documents)]).values();
    const cursor = new Cursor(stream, { classes: this.#values.registry });
    const setTypeMap = (map: ArrayValue): void => cursor.setTypeMap(this.#values.build(map) as TypeMap);
    setTypeMap(steps?.firstTypeMap ?? typeMap);
    const reading = cursor[Symbol.asyncIterator]();
    for (let read = 1; read < documents.length; read++) {
      const isRead = await reading.next().then(Boolean, () => false);
      // An error ends the iteration, so a service goes on with a cursor over the rest.
      if (!isRead)
        return this.#lastOfCursor({
          op: 'decode',
          bson,
          typeMap,
          steps: { ...steps, before: documents.slice(read, -1) },
        });
    }
    if (steps?.firstTypeMap) setTypeMap(typeMap);
    return this.#values.describe((await reading.next()).value);
  }
}
