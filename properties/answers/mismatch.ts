import { BsonFlaw, tryReadBson } from '../../vectors/bson/read-bson.js';
import { findDifference, type ComparisonOptions, type Difference } from '../../vectors/difference.js';
import type { Outcome } from '../../vectors/exchange.js';
import type { RuleId } from '../../vectors/rule-id.js';
import { isContainer, type Value } from '../../vectors/value.js';
import type { Breakdown } from '../implementations/implementation.js';
import { quote, treeText } from '../show/bson-text.js';
import { phpSource } from '../show/php-source.js';
import { abridged, abridgedPair } from '../show/printable.js';
import { holdsTheSameData, losesData } from './data-loss.js';

export interface Mismatch {
  readonly explanation: string;
  /** No data was changed or lost in silence: the failure was loud, or a value has another type that holds it all. */
  readonly isHarmless: boolean;
  /** A value is missing from the result, or is another. That fails a run, whatever the level of the rule. */
  readonly losesData?: boolean;
  /** The two results at the place where they differ, in a few characters. */
  readonly difference?: readonly [expected: string, actual: string];
  /** What goes wrong, in words that follow the input, where that says more than the results. */
  readonly symptom?: string;
  /** Where that is, unless it is the root. */
  readonly place?: string;
  /** Set when this way of being wrong has a rule of its own, whatever the case. */
  readonly rule?: RuleId;
  /** The hooks that should have run, where others did. */
  readonly hooks?: readonly string[];
  /** What was expected and what happened, where the results don't show it. */
  readonly texts?: readonly [expected: string, actual: string];
}

export const NO_VALID_ANSWER = 'it gave no valid answer';
export const REFUSED_VALID_INPUT = 'it refused valid input';
export const INVALID_BSON = 'it wrote invalid BSON';

/** Undefined when the answer is one of those accepted. `persistables` are the classes whose `__pclass` may move. */
export function findMismatch(
  accepted: readonly Outcome[],
  answer: Outcome | Breakdown,
  persistables: ReadonlySet<string>,
): Mismatch | undefined {
  if (answer.kind === 'breakdown') return { isHarmless: true, explanation: NO_VALID_ANSWER };
  if (answer.kind === 'error') {
    if (accepted.some((outcome) => outcome.kind === 'error' && outcome.className === answer.className))
      return undefined;
    const mustRefuse = accepted[0]?.kind === 'error';
    return {
      isHarmless: true,
      explanation: mustRefuse ? 'it threw an exception of another class' : REFUSED_VALID_INPUT,
    };
  }
  let nearest: Mismatch | undefined;
  for (const outcome of accepted) {
    if (outcome.kind !== answer.kind) continue;
    const mismatch = compare(outcome, answer, persistables);
    if (!mismatch) return undefined;
    if (!nearest || (nearest.losesData && !mismatch.losesData)) nearest = mismatch;
  }
  return nearest ?? { isHarmless: false, explanation: 'it accepted what it must refuse' };
}

function compare(expected: Outcome, actual: Outcome, movablePclass: ReadonlySet<string>): Mismatch | undefined {
  if (expected.kind === 'value' && actual.kind === 'value')
    return compareTrees(expected.value, actual.value, { movablePclass });
  if (expected.kind !== 'bson' || actual.kind !== 'bson' || expected.bson.equals(actual.bson)) return undefined;
  const [expectedTree, actualTree] = [tryReadBson(expected.bson), tryReadBson(actual.bson)];
  if (expectedTree instanceof BsonFlaw) return { isHarmless: false, explanation: 'it wrote other bytes' };
  if (actualTree instanceof BsonFlaw)
    return { isHarmless: false, losesData: true, explanation: `${INVALID_BSON}: ${actualTree.message}` };
  return compareTrees(expectedTree, actualTree, { onTheWire: true, movablePclass });
}

function compareTrees(expected: Value, actual: Value, options: ComparisonOptions): Mismatch | undefined {
  const first = findDifference(expected, actual, options);
  if (!first) return undefined;
  const harm = findDifference(expected, actual, { ...options, isAlike: holdsTheSameData });
  const shown = harm ?? first;
  const isOnlyWidened =
    !harm && options.onTheWire && !findDifference(expected, actual, { ...options, isAlike: isWidened });
  return {
    isHarmless: !harm,
    losesData: !!harm && losesData(expected, actual),
    rule: isOnlyWidened ? 'encode/int/int32' : undefined,
    // Most mismatches are met while shrinking, and are never shown.
    get explanation(): string {
      const [wanted, found] = textsOf(shown, options, 160);
      return `at ${placeOf(shown, 120) ?? 'the root'}: expected ${wanted}, found ${found}`;
    },
    get place(): string | undefined {
      return placeOf(shown, 30);
    },
    get difference(): [string, string] {
      return textsOf(shown, options, 40);
    },
  };
}

function placeOf({ path }: Difference, length: number): string | undefined {
  return path.length === 0 ? undefined : abridged(quote(path.join('.')), length);
}

function isWidened(expected: Value, actual: Value): boolean {
  return expected.kind === 'int' && actual.kind === 'int64' && expected.value === actual.value;
}

function textsOf(
  { aspect, expected, actual }: Difference,
  { onTheWire }: ComparisonOptions,
  length: number,
): [string, string] {
  const text = (value: Value): string =>
    aspect === 'keys' && isContainer(value)
      ? `the keys [${value.entries.map(([key]) => quote(key)).join(', ')}]`
      : (onTheWire ? treeText : phpSource)(value);
  return abridgedPair(text(expected), text(actual), length);
}
