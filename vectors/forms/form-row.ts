import type { RuleId } from '../rule-id.js';
import type { Value } from '../value.js';
import { PARAMETERS, type ArgumentOf, type ParameterName } from './parameters.js';

/** Every form needs the first. The others are for what a version of the extension added. */
export const FORM_FEATURES = [
  'value-forms',
  'int64-constructor',
  'int64-operators',
  'newer-dates',
  'binary-vectors',
] as const;

/** The form throws InvalidArgumentException. */
export const REFUSED = 'refused';

/** Undefined where the manual is silent and the extension's result looks accidental. */
export type FormResult = Value | typeof REFUSED | undefined;

/** One way to build, copy, compare or read a value of a BSON type. */
export interface Form {
  /** To encode, the arguments are PHP values and the result is written. To decode, they are read from a document. */
  readonly op: 'encode' | 'decode';
  readonly rule: RuleId;
  readonly feature: (typeof FORM_FEATURES)[number];
  /**
   * An expression that has `$a` and `$b` once each, and may follow statements that end in `; `. The adapter runs this
   * very text, and reports and scripts show it. A class without a backslash is in `MongoDB\BSON`.
   */
  readonly php: string;
  readonly parameters: readonly ParameterName[];
  /** What is right for these arguments. */
  readonly gives: (values: readonly Value[]) => FormResult;
}

/** The part of a row that is its own. `gives` gets each argument as its parameter reads it. */
export function form<const Parameters extends readonly ParameterName[]>(
  php: string,
  parameters: Parameters,
  gives: (...read: { [Place in keyof Parameters]: ArgumentOf<Parameters[Place]> }) => FormResult,
): Pick<Form, 'php' | 'parameters' | 'gives'> {
  return {
    php,
    parameters,
    gives(values): FormResult {
      const read = values.map((value, place) => parameters[place] && PARAMETERS[parameters[place]](value));
      const fits = read.length === parameters.length && !read.includes(undefined);
      return fits ? (gives as (...all: unknown[]) => FormResult)(...read) : undefined;
    },
  };
}
