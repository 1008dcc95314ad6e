import type { Breakdown } from '../implementations/implementation.js';
import { BsonFlaw, readBson, tryReadBson } from '../../vectors/bson/read-bson.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { readNotation } from '../../vectors/notation/read-notation.js';
import { childrenOf, entryAt, stdClass, type ObjectValue, type Value } from '../../vectors/value.js';
import type { Application } from './application.js';
import { LARGE_INT } from './objects/pools.js';
import { partsOf, phpCodeOf, type Recipe } from './objects/recipe.js';
import type { Answer, Trouble } from './php-process.js';
import type { TypeMap } from './source/declarations.js';

/** What an insert gives a document that has no `_id`. */
export const INSERTED_ID: Value = { kind: 'objectId', hex: '0123456789abcdef01234567' };

const LAST_USUAL_DATE = BigInt(Date.UTC(10_000, 0));

/** A way in which an application may read its documents. */
export interface Reading {
  readonly typeMap: TypeMap;
  /** The object lies inside another's document, so it is given no `_id`. */
  readonly isEmbedded?: boolean;
}

export interface Refused {
  readonly kind: 'refused';
  readonly stage: 'build' | 'write';
  readonly why: string;
  readonly trouble?: Trouble;
  readonly breakdown?: Breakdown;
}

export interface Built {
  readonly kind: 'built';
  readonly state: ObjectValue;
}

export interface Written {
  readonly kind: 'written';
  /** As it is after the write. */
  readonly state: ObjectValue;
  readonly bytes: Buffer;
  readonly document: ObjectValue;
  /** What a second write of the same object gave. */
  readonly documentAgain: ObjectValue;
}

export type Read =
  | {
      readonly kind: 'read';
      readonly state: Value;
      readonly document: ObjectValue;
      /** Set if writing it changed it. */ readonly stateAgain?: Value;
    }
  | { readonly kind: 'read'; readonly state: Value; readonly troubleWriting: Trouble }
  | { readonly kind: 'trouble'; readonly trouble: Trouble }
  | Breakdown;

/** Takes objects to the extension and back: through their hooks, or through the codec of that recipe. */
export class Store {
  readonly #codec: string | undefined;

  constructor(
    private readonly application: Application,
    codec?: Recipe,
  ) {
    this.#codec = codec && codeOf(codec);
  }

  async build(recipe: Recipe): Promise<Built | Refused> {
    const answer = await this.#buildAnd({ op: 'describe' }, recipe);
    return answer.kind ? answer : { kind: 'built', state: (await this.#stateIn(answer)) as ObjectValue };
  }

  async write(recipe: Recipe): Promise<Written | Refused> {
    const answer = await this.#buildAnd({ op: 'write', codec: this.#codec }, recipe);
    if (answer.kind) return answer;
    const bytes = Buffer.from(answer.bson as string, 'hex');
    const document = tryReadBson(bytes);
    if (document instanceof BsonFlaw) return { kind: 'refused', stage: 'write', why: document.message };
    const why = this.#whyDatesAreUnfair(document, recipe);
    if (why) return { kind: 'refused', stage: 'write', why };
    const state = (await this.#stateIn(answer)) as ObjectValue;
    const documentAgain = answer.bsonAgain === answer.bson ? document : documentOf(answer.bsonAgain);
    return { kind: 'written', state, bytes, document, documentAgain };
  }

  async read({ bytes, document, state: { className } }: Written, { typeMap, isEmbedded }: Reading): Promise<Read> {
    // A class that is no Persistable has to be named. For one that is, this changes nothing.
    const root = this.#codec === undefined ? className : 'bson';
    const [answer] = await this.application.process.ask(
      [{ op: 'read', typeMap: { ...typeMap, root }, codec: this.#codec }],
      isEmbedded || entryAt(document, '_id') ? bytes : withInsertedId(bytes),
    );
    if (answer.kind) return answer;
    if (answer.trouble) return { kind: 'trouble', trouble: answer.trouble };
    const state = await this.#stateIn(answer);
    if (answer.troubleWriting) return { kind: 'read', state, troubleWriting: answer.troubleWriting as Trouble };
    return {
      kind: 'read',
      state,
      document: documentOf(answer.bson),
      stateAgain: answer.stateAgain === undefined ? undefined : readNotation(answer.stateAgain),
    };
  }

  /** Two requests, so that a process that ends or hangs shows in which of them it did. */
  async #buildAnd(request: object, recipe: Recipe): Promise<Exclude<Answer, Breakdown> | Refused> {
    const answers = await this.application.process.ask([
      { op: 'build', code: codeOf(recipe), class: recipe.className },
      request,
    ]);
    const { files } = this.application;
    for (const [index, answer] of answers.entries()) {
      const refused = { kind: 'refused', stage: index === 0 ? 'build' : 'write' } as const;
      if (answer.kind) return { ...refused, why: `PHP ${files.withOwnPaths(answer.message)}`, breakdown: answer };
      if (answer.trouble)
        return { ...refused, why: this.application.describe(answer.trouble), trouble: answer.trouble };
    }
    return answers[1] as Exclude<Answer, Breakdown>;
  }

  /** Its classes are looked up now, so that the laws need not wait. */
  async #stateIn(answer: Exclude<Answer, Breakdown>): Promise<Value> {
    const state = readNotation(answer.state);
    for (const value of valuesIn(state)) {
      if (value.kind !== 'object') continue;
      if (!this.application.known(value.className)) await this.application.find(value.className);
      this.application.known(value.className)?.observe(value);
    }
    return state;
  }

  /** The extension itself does not bring these back, so no class can. */
  #whyDatesAreUnfair(document: ObjectValue, recipe: Recipe): string | undefined {
    const dates = valuesIn(document).flatMap((value) => (value.kind === 'date' ? value.value : []));
    const hasLargeInt = (): boolean =>
      partsOf(recipe).some((part) => part.kind === 'literal' && part.code === LARGE_INT.code);
    if (dates.some((date) => date > LAST_USUAL_DATE || date < -LAST_USUAL_DATE) && hasLargeInt())
      return `${LARGE_INT.code} is too large for a part of a date`;
    if (this.application.versions.extension.startsWith('1.') && dates.some((date) => date < 0n && date % 1000n !== 0n))
      return 'this version of the extension misreads a time before 1970 that has milliseconds';
    return undefined;
  }
}

/** The value and all that is inside it. */
export function valuesIn(value: Value, found: Value[] = []): Value[] {
  found.push(value);
  for (const child of childrenOf(value)) valuesIn(child, found);
  return found;
}

function codeOf(recipe: Recipe): string {
  const { statements, variable } = phpCodeOf(recipe);
  return `${statements.join(' ')} return ${variable};`;
}

function documentOf(hex: unknown): ObjectValue {
  return readBson(Buffer.from(hex as string, 'hex'));
}

function withInsertedId(bytes: Buffer): Buffer {
  const joined = Buffer.concat([writeBson(stdClass([['_id', INSERTED_ID]])).subarray(0, -1), bytes.subarray(4)]);
  joined.writeInt32LE(joined.length);
  return joined;
}
