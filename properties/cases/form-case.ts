import { asArguments, formOf, resultOfForm, type FormName } from '../../vectors/forms/forms.js';
import { stdClass, type Value } from '../../vectors/value.js';
import { decoding, encoding, treeOf, type Case } from './case.js';

export function formCase(form: FormName, values: readonly Value[]): Case {
  const fields = asArguments(values);
  return { ...(formOf(form).op === 'encode' ? encoding(fields) : decoding(stdClass(fields.entries))), form };
}

/** The case that writes what the form gives, or that reads what the form is given. */
export function withoutForm(testCase: Case): Case {
  const result = testCase.op === 'encode' && testCase.form && resultOfForm(testCase.form, treeOf(testCase));
  return typeof result === 'object' ? encoding(asArguments([result])) : { ...testCase, form: undefined };
}
