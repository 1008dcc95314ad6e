import { literal, partsOf, type Call, type Expression } from './recipe.js';

export interface DrawnCall extends Call {
  /** Which of the earlier values its arguments repeat, if they do. */
  readonly repeats?: number;
}

const INDEXES = ['0', '1'].map((code) => literal(code, 'int'));

/** Lets an argument repeat an earlier value, since `removeTag()` would otherwise remove nothing. */
export function withRepeats(calls: readonly DrawnCall[]): Call[] {
  return calls.map(({ operation, args, repeats }, at) => {
    if (repeats === undefined) return { operation, args };
    const repeated = args.map((drawn, index): Expression | undefined => {
      const candidates = drawn ? earlierValues(calls.slice(0, at), drawn, operation.parameters[index]?.topic) : [];
      const chosen = candidates[repeats % candidates.length];
      return chosen ? { kind: 'repeat', of: chosen } : drawn;
    });
    return { operation, args: repeated };
  });
}

/** Those of the drawn value's type, from the arguments for the same property if there are any. */
function earlierValues(calls: readonly Call[], drawn: Expression, topic: string | undefined): Expression[] {
  const valuesFor = (isWanted: (each: string | undefined) => boolean): Expression[] =>
    calls
      .flatMap(({ operation, args }) => args.filter((_, index) => isWanted(operation.parameters[index]?.topic)))
      .flatMap(partsOf)
      .filter((part) => typeOf(part) === typeOf(drawn));
  const related = valuesFor((each) => each === topic);
  return [...(typeOf(drawn) === 'int' ? INDEXES : []), ...(related.length > 0 ? related : valuesFor(() => true))];
}

function typeOf(expression: Expression): string {
  if (expression.kind === 'object') return expression.className;
  if (expression.kind !== 'literal') return expression.kind;
  // The code of an object or an enum's case begins with its class.
  return /^(object|enum)$/.test(expression.native) ? expression.code.replace(/(\(|::).*/, '') : expression.native;
}
