import { ReferenceValues } from '../../properties/implementations/reference-values.js';
import { documentOf, eachElement, type Element } from '../../properties/implementations/server/wire.js';
import { counted, grouped } from '../../properties/show/counts.js';
import { phpSource } from '../../properties/show/php-source.js';
import { abridged, printable } from '../../properties/show/printable.js';
import {
  InvalidArgumentException,
  toPHP,
  UnexpectedValueException,
  type DecodeOptions,
  type TypeMap,
} from '../../reference/index.js';
import { compileTypeMap } from '../../reference/type-map.js';
import type { ClassTable } from '../../vectors/class-table.js';
import type { Int64Mode } from '../../vectors/exchange.js';
import { InputError, messageOf } from '../../vectors/input-error.js';
import type { Frame } from './frames.js';
import { placeOf } from './wording.js';

const MAX_LINE = 10_000;
/** Decoding and printing can take hundreds of times the memory of the bytes. */
const MAX_DECODED_BYTES = 512 * 1024;

/** Prints documents as the PHP values that they decode to, with a comment on what is amiss. */
export class DocumentPrinter {
  readonly #values: ReferenceValues;
  readonly #options: DecodeOptions;
  readonly #typeMap: TypeMap;

  constructor(
    classes: ClassTable,
    typeMap: unknown,
    int64: Int64Mode,
    private readonly isWhole = false,
  ) {
    this.#values = new ReferenceValues(classes);
    this.#options = { classes: this.#values.registry, int64 };
    this.#typeMap = typeMap as TypeMap;
    try {
      compileTypeMap(typeMap, this.#options);
    } catch (error) {
      if (!(error instanceof InvalidArgumentException)) throw error;
      const hint = error.message.includes('not registered')
        ? '. Declare it with --unserializable, --persistable or --classes'
        : '';
      throw new InputError(`--type-map: ${error.message}${hint}`);
    }
  }

  print(frame: Frame, number: number, notes: string): string {
    const heading = `// document ${number}, offset ${frame.offset}`;
    if ('problem' in frame) {
      const { problem, offset, skippedBytes } = frame;
      const what =
        typeof problem === 'string'
          ? `: ${problem}`
          : ` at offset ${offset + problem.offset}, ${placeOf(problem.path)}: ${problem.message}`;
      return `${printable(`${heading}: CORRUPT${what}; skipped ${skippedBytes} bytes`)}\n${notes}`;
    }
    const { bytes, leftOut } = this.isWhole ? { bytes: frame.bytes, leftOut: 0 } : fieldsThatFit(frame.bytes);
    const text = this.#decoded(bytes);
    if (this.isWhole || (text.length <= MAX_LINE && leftOut === 0)) return `${heading}\n${notes}${text}\n`;
    const size = `${grouped(frame.bytes.length)} bytes, which --full prints whole`;
    const rest = leftOut > 0 ? `; here it lacks ${counted(leftOut, 'field')}` : '';
    return `${heading}: ${size}${rest}\n${notes}${abridged(text, MAX_LINE)}\n`;
  }

  #decoded(bytes: Buffer): string {
    try {
      return phpSource(this.#values.describe(toPHP(bytes, this.#typeMap, this.#options)));
    } catch (error) {
      // A declared class may throw, and a valid document may be past a limit.
      if (!(error instanceof UnexpectedValueException || (error instanceof Error && 'phpClass' in error))) throw error;
      return `// throws: ${printable(messageOf(error))}`;
    }
  }
}

function fieldsThatFit(bytes: Buffer): { bytes: Buffer; leftOut: number } {
  if (bytes.length <= MAX_DECODED_BYTES) return { bytes, leftOut: 0 };
  const kept: Pick<Element, 'whole'>[] = [];
  let [room, leftOut] = [MAX_DECODED_BYTES, 0];
  for (const { whole } of eachElement(bytes)) {
    if (whole.length > room) leftOut++;
    else {
      kept.push({ whole });
      room -= whole.length;
    }
  }
  return { bytes: documentOf(kept), leftOut };
}
