import { formOf, partsOfForm, type FormName } from '../../vectors/forms/forms.js';

/** A form as PHP, with its arguments in their places. `around` gives the call that takes the form's result. */
export function formText(
  name: FormName,
  sources: ReadonlyMap<string, string>,
  around: (expression: string) => string = String,
): string {
  const { statements, expression } = partsOfForm(name);
  const isRepeated = (key: string): boolean => formOf(name).php.split(`$${key}`).length > 2;
  const assignments = [...sources].map(([key, source]) => (isRepeated(key) ? `$${key} = ${source}; ` : ''));
  const filled = (php: string): string =>
    php.replace(/\$([ab])\b/g, (variable, key: string) =>
      isRepeated(key) ? variable : (sources.get(key) ?? variable),
    );
  return assignments.join('') + filled(statements) + around(filled(expression));
}
