import { INVALID_ARGUMENT } from '../../../vectors/exchange.js';
import { classesOfForm, formOf, REFUSED, resultOfForm, type FormName } from '../../../vectors/forms/forms.js';
import { BSON_CLASSES } from '../../../vectors/forms/parameters.js';
import { findRule } from '../../../vectors/rules.js';
import { array, isContainer, stdClass, type Value } from '../../../vectors/value.js';
import { decoding, isStaged, treeOf, type Case } from '../case.js';
import { DecodeMarker } from './decode-marks.js';
import { EncodeMarker } from './encode-marks.js';
import { markFeatures } from './feature-marks.js';
import type { Marks, Site } from './marks.js';

/** A case with a form exercises only the form's rule. What it converts on the way are its traits. */
export function markForm(testCase: Case, name: FormName, marks: Marks): void {
  const form = formOf(name);
  const tree = treeOf(testCase);
  const hasOtherDetail = testCase.op === 'encode' ? isStaged(testCase) : (testCase.as ?? testCase.typeMap.entries[0]);
  if (form.op !== testCase.op || hasOtherDetail || !isContainer(tree)) return marks.unsupported(undefined);
  marks.need(form.feature, undefined);
  for (const entry of tree.entries) markConverted(entry[1], entry, form.op, marks);

  const [first] = tree.entries;
  const result = resultOfForm(name, tree);
  const rule = result === REFUSED ? 'encode/form/invalid' : form.rule;
  if (result === REFUSED) marks.refuse(rule, INVALID_ARGUMENT, undefined);
  else marks.value(rule, undefined);
  // So that the bugs of two classes are two problems.
  const className = classesOfForm(name)[0] ?? (first && BSON_CLASSES[first[1].kind]);
  if (className) marks.trait(`${findRule(rule)?.subject ?? rule} of ${className}`, undefined);
  if (!result) marks.undecided(undefined);
  if (typeof result !== 'object') return;
  if (form.op === 'encode') markConverted(result, first, form.op, marks);
  else markFeatures(result, first, marks);
}

function markConverted(value: Value, site: Site, op: Case['op'], marks: Marks): void {
  const inner = marks.blank();
  markFeatures(value, undefined, inner);
  if (op === 'encode') new EncodeMarker(inner).root(array([['a', value]]));
  else new DecodeMarker(decoding(stdClass([['a', value]])), inner).root();
  marks.needAllOf(inner, site);
  marks.traitsOfContent(inner, site);
  if (inner.isUndecided || inner.refusals.size + inner.tolerated.size > 0) marks.undecided(site);
}
