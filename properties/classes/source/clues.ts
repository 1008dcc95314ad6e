import { sample, stringMatching } from 'fast-check';
import { readNotation } from '../../../vectors/notation/read-notation.js';
import { valuesIn } from '../../../vectors/value.js';
import type { DeclaredClass } from './declarations.js';
import type { Methods } from './methods.js';

const MAX_CONSTANTS = 30;
const SAMPLES_OF_A_PATTERN = 3;
const ANCHORED_PATTERN = /^([/#~!@%])(?:\^|\\A)(.*?)(?:\$|\\[zZ])?\1[a-zA-Z]*$/;

/** Values that a class which validates may want: its constants, and text that fits its regular expressions. */
export function cluesIn(declared: DeclaredClass, methods: Methods): (string | number)[] {
  const constants = declared.constants
    .flatMap(([, json]) => valuesIn(readNotation(json)))
    .flatMap((value): (string | number)[] =>
      value.kind === 'string' ? [value.value] : value.kind === 'int' ? [Number(value.value)] : [],
    );
  const strings = (declared.isLibrarys ? [] : declared.methods).flatMap((method) => methods.bodyOf(method).strings);
  const patterns = [...constants, ...strings].flatMap((text) => ANCHORED_PATTERN.exec(String(text))?.[2] ?? []);
  return [...new Set([...constants.slice(0, MAX_CONSTANTS), ...patterns.flatMap(textsLike)])];
}

function textsLike(pattern: string): string[] {
  try {
    const texts = stringMatching(new RegExp(`^(?:${pattern})$`), { size: 'xsmall' });
    return sample(texts, { seed: 1, numRuns: SAMPLES_OF_A_PATTERN, unbiased: true }).filter((text) =>
      /^[ -~]*$/.test(text),
    );
  } catch {
    // PCRE has syntax that JavaScript or fast-check lacks.
    return [];
  }
}
