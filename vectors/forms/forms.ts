import { array, isContainer, valuesOf, type ArrayValue, type Value } from '../value.js';
import type { Form, FormResult } from './form-row.js';
import { FORMS } from './form-table.js';

export { FORM_FEATURES, REFUSED, type Form, type FormResult } from './form-row.js';

export type FormName = keyof typeof FORMS;
export const FORM_NAMES = Object.keys(FORMS) as readonly FormName[];

/** A request has the arguments `$a` and `$b` as the fields with these keys. */
const KEYS = ['a', 'b'];

export function formOf(name: FormName): Form {
  return FORMS[name];
}

export function asArguments(values: readonly Value[]): ArrayValue {
  return array(values.map((value, place) => [KEYS[place] ?? '', value]));
}

/** `fields` is the value that is encoded, or the document that is decoded. */
export function resultOfForm(name: FormName, fields: Value): FormResult {
  const { op, gives } = formOf(name);
  const areArguments =
    isContainer(fields) &&
    fields.kind === (op === 'encode' ? 'array' : 'object') &&
    fields.entries.every(([key, { reference }], place) => key === KEYS[place] && !reference);
  return areArguments ? gives(valuesOf(fields)) : undefined;
}

/** The statements of a form's PHP, each with its semicolon, and the expression that follows them. */
export function partsOfForm(name: FormName): { statements: string; expression: string } {
  const { php } = formOf(name);
  const end = php.lastIndexOf('; ');
  return end < 0
    ? { statements: '', expression: php }
    : { statements: php.slice(0, end + 2), expression: php.slice(end + 2) };
}

/** The form as a PHP closure, which the adapter and the saved scripts call. */
export function closureOfForm(name: FormName): string {
  const { statements, expression } = partsOfForm(name);
  const variables = formOf(name).parameters.map((_, place) => `$${KEYS[place] ?? ''}`);
  return `function (${variables.join(', ')}) { ${statements}return ${expression}; }`;
}

/** The classes of `MongoDB\BSON` that its PHP names. */
export function classesOfForm(name: FormName): string[] {
  return formOf(name).php.match(/(?<![\\\w])[A-Z]\w+(?=\(|::)/g) ?? [];
}
