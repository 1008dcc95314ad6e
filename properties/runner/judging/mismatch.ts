import { BsonFlaw, tryReadBson } from '../../../vectors/bson/read-bson.js';
import { findDifference, type Difference } from '../../../vectors/difference.js';
import type { Outcome } from '../../../vectors/exchange.js';
import { isContainer, type Value } from '../../../vectors/value.js';
import type { Breakdown } from '../../implementations/implementation.js';
import { quote, treeText } from '../show/bson-text.js';
import { phpSource } from '../show/php-source.js';
import { abridged } from '../show/printable.js';

export interface Mismatch {
  /** The kind of wrongness, without its particulars. Two failures with one cause tend to share it. */
  readonly symptom: string;
  readonly explanation: string;
  /** The particulars without the place, where they are telling enough to mark one cause. */
  readonly gist?: string;
}

export const WRONG_EXCEPTION = 'wrong exception';
export const WIDENED_INT = 'type: int, found int64';

const PLAIN_KINDS: readonly Value['kind'][] = ['null', 'bool', 'int', 'int64', 'float', 'string', 'array', 'object'];

/** Undefined when the answer is one of those accepted. `persistables` are the classes whose `__pclass` may move. */
export function findMismatch(
  accepted: readonly Outcome[],
  answer: Outcome | Breakdown,
  persistables: ReadonlySet<string>,
): Mismatch | undefined {
  if (answer.kind === 'breakdown') return { symptom: answer.cause, explanation: 'it gave no valid answer' };
  let nearest: Mismatch | undefined;
  for (const outcome of accepted) {
    if (outcome.kind !== answer.kind) continue;
    const mismatch = compare(outcome, answer, persistables);
    if (!mismatch) return undefined;
    nearest ??= mismatch;
  }
  if (answer.kind !== 'error')
    return nearest ?? { symptom: 'accepted', explanation: 'it accepted what it must refuse' };
  const mustRefuse = accepted[0]?.kind === 'error';
  return nearest && mustRefuse
    ? nearest
    : { symptom: `refused: ${answer.className}`, explanation: 'it refused valid input' };
}

function compare(expected: Outcome, actual: Outcome, movablePclass: ReadonlySet<string>): Mismatch | undefined {
  if (expected.kind === 'error' && actual.kind === 'error' && expected.className !== actual.className) {
    const symptom = `${WRONG_EXCEPTION}: ${expected.className}, found ${actual.className}`;
    return { symptom, gist: symptom, explanation: 'it threw an exception of another class' };
  }
  if (expected.kind === 'value' && actual.kind === 'value') {
    return describe(findDifference(expected.value, actual.value, { movablePclass }), phpSource);
  }
  if (expected.kind !== 'bson' || actual.kind !== 'bson' || expected.bson.equals(actual.bson)) return undefined;
  const [expectedTree, actualTree] = [tryReadBson(expected.bson), tryReadBson(actual.bson)];
  if (actualTree instanceof BsonFlaw)
    return {
      symptom: 'invalid BSON',
      gist: 'invalid BSON',
      explanation: `it wrote invalid BSON: ${actualTree.message}`,
    };
  if (expectedTree instanceof BsonFlaw) return { symptom: 'value', explanation: 'it wrote other bytes' };
  return describe(findDifference(expectedTree, actualTree, { onTheWire: true, movablePclass }), treeText);
}

function describe(difference: Difference | undefined, show: (value: Value) => string): Mismatch | undefined {
  if (!difference) return undefined;
  const { path, aspect, expected, actual } = difference;
  const sort = ({ kind }: Value): string => (PLAIN_KINDS.includes(kind) ? kind : 'BSON type');
  const part = (value: Value): string =>
    abridged(
      aspect === 'keys' && isContainer(value)
        ? `the keys [${value.entries.map(([key]) => quote(key)).join(', ')}]`
        : show(value),
      160,
    );
  return {
    symptom: aspect === 'type' ? `type: ${sort(expected)}, found ${sort(actual)}` : aspect,
    get gist(): string | undefined {
      return aspect === 'keys' ? `${part(expected)} ${part(actual)}` : undefined;
    },
    // Most mismatches are met while shrinking, and are never shown.
    get explanation(): string {
      return `${path.length === 0 ? 'at the root' : `at ${abridged(quote(path.join('.')), 120)}`}: expected ${part(expected)}, found ${part(actual)}`;
    },
  };
}
