import { INVALID_ARGUMENT, thrown, type Outcome } from '../../vectors/exchange.js';
import { asArguments, REFUSED, resultOfForm } from '../../vectors/forms/forms.js';
import { treeOf, type Case } from '../cases/case.js';
import { ReferenceCodec } from './reference.js';

let codec: ReferenceCodec | undefined;

/** What is right for a case with a form, if its row has an opinion. JavaScript has no such classes to ask. */
export function outcomeOfForm(testCase: Case): Outcome | undefined {
  const result = testCase.form && resultOfForm(testCase.form, treeOf(testCase));
  if (typeof result !== 'object') return result === REFUSED ? thrown(INVALID_ARGUMENT) : undefined;
  if (testCase.op === 'decode') return { kind: 'value', value: result };
  return { kind: 'bson', bson: Buffer.from((codec ??= new ReferenceCodec()).encode(asArguments([result]))) };
}
