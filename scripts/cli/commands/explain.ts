import { answerText, requestText } from '../../../properties/show/exchange-text.js';
import { abridged } from '../../../properties/show/printable.js';
import { builtInVectors } from '../../../properties/fixed-cases/stress-vectors.js';
import { carries, entryPointOf, VIAS } from '../../../vectors/calls.js';
import { ruleById } from '../../../vectors/rules.js';
import type { Vector } from '../../../vectors/vector.js';
import { EXIT, type Io } from '../io.js';

const MAX_LINE = 300;

export function explainCommand(id: string, io: Io): number {
  const { level, sentence, source, needs, restsOn, example } = ruleById(id);
  const examples = builtInVectors().filter(({ rule }) => rule === id);
  const lines = [
    `${id} (${level}${level === 'should' ? ': fails a run only with --strict' : ''})`,
    '',
    sentence,
    '',
    `Source: ${source}`,
    `Needs:  ${needs.join(', ') || 'no feature'}`,
    ...(restsOn ? [`Checked only while ${restsOn} holds.`] : []),
    ...(examples.length > 0
      ? examples.flatMap(exampleLines)
      : [
          '',
          'No vector is written for it alone: it is checked on the cases of other rules.',
          ...(example ? [`For example: ${example}`] : []),
        ]),
  ];
  io.stdout.write(`${lines.join('\n')}\n`);
  return EXIT.pass;
}

function exampleLines({ id, rule, source, request, expected, int64 }: Vector): string[] {
  // A vector for several calls names none, and its rule may hold only at one entry point.
  const { needs } = ruleById(rule);
  const via = request.via ?? VIAS.find((each) => needs.includes(entryPointOf(each)) && carries(each, request.op));
  return [
    '',
    `${id} (${source}${int64 ? `; with int64 as ${int64}` : ''})`,
    `     ${abridged(requestText({ ...request, via }), MAX_LINE)}`,
    ...expected.map((outcome, index) => `  ${index === 0 ? '=>' : 'or'} ${abridged(answerText(outcome), MAX_LINE)}`),
  ];
}
