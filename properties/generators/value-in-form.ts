import { FORM_NAMES, formOf, type FormName } from '../../vectors/forms/forms.js';
import { InputError, suggestion } from '../../vectors/input-error.js';
import type { Case } from '../cases/case.js';
import { formCase } from '../cases/form-case.js';
import type { Dice } from './internals/dice.js';
import { drawArgument } from './internals/draw-argument.js';
import { lawfulCases } from './internals/lawful.js';
import type { PortableArbitrary } from './portable.js';

/** Cases that build, copy, compare or read a BSON value in one of these forms. A few must be refused. */
export function valueInForm({
  forms = FORM_NAMES,
}: { readonly forms?: readonly FormName[] } = {}): PortableArbitrary<Case> {
  const unknown = forms.find((name) => !FORM_NAMES.includes(name));
  if (unknown !== undefined)
    throw new InputError(`forms: there is no form ${JSON.stringify(unknown)}. ${suggestion(unknown, FORM_NAMES)}`);
  if (forms.length === 0) throw new InputError('forms: give at least one');
  const draw = (dice: Dice): Case => {
    const name = dice.pick(forms);
    const values = formOf(name).parameters.map((parameter) => drawArgument(dice, parameter));
    return formCase(name, values);
  };
  return lawfulCases(draw, ({ testCase: { form } }) => !!form && forms.includes(form), {}, 'either');
}
