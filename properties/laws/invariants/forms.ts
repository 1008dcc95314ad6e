import { readBsonOrDamage } from '../../../vectors/bson/read-bson.js';
import { FORM_NAMES, formOf } from '../../../vectors/forms/forms.js';
import type { RuleId } from '../../../vectors/rule-id.js';
import { childrenOf } from '../../../vectors/value.js';
import type { Case } from '../../cases/case.js';
import { formCase } from '../../cases/form-case.js';
import { valueInForm } from '../../generators/value-in-form.js';
import { outcomeOfForm } from '../../implementations/reference-forms.js';
import type { LawDefinition, LawSubject } from '../law.js';

/** The `cases` and the `check` of a law about the forms of these rules. One without arguments has only its fixed case. */
function forAllForms(
  rules: readonly RuleId[],
  check: (testCase: Case, subject: LawSubject) => Promise<unknown> = expectItsResult,
): Pick<LawDefinition, 'cases' | 'check'> {
  const forms = FORM_NAMES.filter((name) => rules.includes(formOf(name).rule) && formOf(name).parameters.length > 0);
  return {
    cases: valueInForm({ forms }),
    check: ({ testCase }, subject) =>
      testCase.form && forms.includes(testCase.form) ? check(testCase, subject) : undefined,
  };
}

async function expectItsResult(testCase: Case, subject: LawSubject): Promise<Buffer | undefined> {
  const [expected, outcome] = [outcomeOfForm(testCase), await subject.outcomeOf(testCase)];
  if (expected) subject.expectOutcome(expected);
  return outcome.kind === 'bson' ? outcome.bson : undefined;
}

export const FORM_LAWS: readonly LawDefinition[] = [
  {
    id: 'built-any-way',
    statement: 'Whichever way a BSON value was built or copied, it is stored as the same bytes.',
    needs: ['encode', 'value-forms'],
    ...forAllForms(['encode/form/argument', 'encode/form/copy', 'encode/form/vector']),
  },
  {
    id: 'getters-give-it-back',
    statement: 'Whatever BSON value is stored, each of its getters gives it back.',
    needs: ['decode', 'value-forms'],
    ...forAllForms(['decode/form/getter', 'decode/form/date', 'decode/form/vector']),
  },
  {
    id: 'dates-keep-their-instant',
    statement: 'A date that is stored and read again keeps its millisecond, in any zone and on both sides of 1970.',
    needs: ['encode', 'decode', 'value-forms'],
    ...forAllForms(['encode/form/date'], async (testCase, subject) => {
      const stored = await expectItsResult(testCase, subject);
      if (stored) await expectItsResult(formCase('toDateTime', childrenOf(readBsonOrDamage(stored))), subject);
    }),
  },
  {
    id: 'only-the-value-counts',
    statement: 'The text of a BSON value, a comparison and an operator depend on the value alone.',
    needs: ['encode', 'value-forms'],
    ...forAllForms(['encode/form/text', 'encode/form/comparison', 'encode/form/operator']),
  },
];
