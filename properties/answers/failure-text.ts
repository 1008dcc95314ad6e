import { takesWrapped } from '../../vectors/calls.js';
import { thrown } from '../../vectors/exchange.js';
import { answerText, answerTexts, requestText } from '../show/exchange-text.js';
import { abridgedPair, printable } from '../show/printable.js';
import type { Mismatch } from './mismatch.js';
import { viaOf, type Failure } from './trial-result.js';

export interface FailureText {
  /** The call that was made, as PHP. */
  readonly input: string;
  readonly expected: string[];
  readonly actual: string;
  readonly explanation: string;
  /** What goes wrong, in a few words that follow the input, such as "gives [] instead of {}". */
  readonly symptom: string;
}

const BREAKDOWNS = { crash: 'crashes', hang: 'hangs', protocol: 'gives no valid answer' };

/** A failure for people. */
export function failureText(failure: Failure): FailureText {
  const { expected, answer, mismatch, request } = failure;
  // The request wraps such an option in a document of one field, which is no part of the user's call.
  const isWrapped = takesWrapped(request.via);
  const texts = answerTexts(expected, answer, mismatch.texts, isWrapped);
  if (answer.kind === 'bson' && answer.isAbsent && !mismatch.texts)
    return {
      input: inputText(failure),
      ...texts,
      actual: 'not sent',
      explanation: 'the command lacks it',
      symptom: 'is not sent',
    };
  if (mismatch.symptom)
    return { input: inputText(failure), ...texts, explanation: `it ${mismatch.symptom}`, symptom: mismatch.symptom };
  const isAboutWrapper = isWrapped && mismatch.difference && answer.kind === 'bson';
  const difference = isAboutWrapper ? abridgedPair(texts.expected[0] ?? '', texts.actual, 40) : mismatch.difference;
  return {
    input: inputText(failure),
    ...texts,
    explanation: isAboutWrapper ? 'it sent another value for the option' : printable(mismatch.explanation),
    symptom: printable(symptomOf(failure, difference, isAboutWrapper ? undefined : mismatch.place)),
  };
}

export function inputText({ request, input, shownAs }: Failure): string {
  return shownAs ?? requestText({ ...request, via: request.via ?? viaOf(input.marks) });
}

function symptomOf(
  { expected: [wanted], answer, mismatch }: Failure,
  difference: Mismatch['difference'],
  place?: string,
): string {
  const nameOf = (className: string): string => answerText(thrown(className)).replace('throws ', '');
  if (difference) return `gives ${difference[1]} instead of ${difference[0]}${place ? ` at ${place}` : ''}`;
  if (mismatch.texts || !wanted) return mismatch.explanation.replace(/^it /, '');
  if (answer.kind === 'breakdown') return BREAKDOWNS[answer.cause];
  if (answer.kind === 'error')
    return `throws ${nameOf(answer.className)}${wanted.kind === 'error' ? ` instead of ${nameOf(wanted.className)}` : ''}`;
  return wanted.kind === 'error' ? 'is not refused' : mismatch.explanation.replace(/^it |:.*/g, '');
}
