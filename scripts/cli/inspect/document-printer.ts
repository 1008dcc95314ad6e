import { ReferenceValues } from '../../../properties/implementations/reference-values.js';
import { quote } from '../../../properties/show/bson-text.js';
import { phpSource } from '../../../properties/show/php-source.js';
import { abridged, printable } from '../../../properties/show/printable.js';
import {
  InvalidArgumentException,
  toPHP,
  UnexpectedValueException,
  type DecodeOptions,
  type TypeMap,
} from '../../../reference/index.js';
import { compileTypeMap } from '../../../reference/type-map.js';
import type { ClassTable } from '../../../vectors/class-table.js';
import type { Int64Mode } from '../../../vectors/exchange.js';
import { InputError, messageOf } from '../../../vectors/input-error.js';
import { isContainer, PCLASS, type Container } from '../../../vectors/value.js';
import type { Frame } from './frames.js';

export interface Printed {
  readonly text: string;
  readonly problem?: 'corrupt' | 'repeating';
}

/** Prints documents as the PHP values that they decode to, with a comment on what is amiss. */
export class DocumentPrinter {
  readonly #values: ReferenceValues;
  readonly #options: DecodeOptions;
  readonly #typeMap: TypeMap;

  constructor(classes: ClassTable, typeMap: unknown, int64: Int64Mode) {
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

  print(frame: Frame, number: number): Printed {
    const heading = `// document ${number}, offset ${frame.offset}`;
    if ('problem' in frame) {
      const { problem, offset, skippedBytes } = frame;
      const what =
        typeof problem === 'string'
          ? `: ${problem}`
          : ` at offset ${offset + problem.offset}, ${placeOf(problem.path)}: ${problem.message}`;
      return { text: `${heading}: CORRUPT${what}; skipped ${skippedBytes} bytes\n`, problem: 'corrupt' };
    }
    const notes = duplicatesIn(frame.tree, []);
    const text = `${[heading, ...notes, this.#decoded(frame.bytes)].join('\n')}\n`;
    return { text, problem: notes.length > 0 ? 'repeating' : undefined };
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

function placeOf(path: readonly string[]): string {
  return path.length === 0 ? 'in the root document' : `field path ${abridged(quote(path.join('.')), 300)}`;
}

function duplicatesIn(container: Container, path: string[], notes: string[] = []): string[] {
  const counts = new Map<string, number>();
  for (const [key, value] of container.entries) {
    if (container.kind === 'object') counts.set(key, (counts.get(key) ?? 0) + 1);
    if (!isContainer(value)) continue;
    path.push(key);
    duplicatesIn(value, path, notes);
    path.pop();
  }
  if (counts.size === container.entries.length) return notes;
  for (const [key, count] of counts) {
    const effect = key === PCLASS ? 'the last that names a Persistable class picks the class' : 'PHP keeps the last';
    if (count > 1) notes.push(`// duplicate key at ${placeOf([...path, key])}, ${count} times: ${effect}`);
  }
  return notes;
}
