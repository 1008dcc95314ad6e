import { partsOfForm, type FormName } from '../../vectors/forms/forms.js';

/** A form as PHP, with its arguments in their places. `around` gives the call that takes the form's result. */
export function formText(
  name: FormName,
  sources: ReadonlyMap<string, string>,
  around: (expression: string) => string = String,
): string {
  const { statements, expression } = partsOfForm(name);
  return (
    statements + around(expression.replace(/\$([ab])\b/g, (variable, key: string) => sources.get(key) ?? variable))
  );
}
